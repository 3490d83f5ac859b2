/** The functions of native/addon/launch. A number in place of a pair is a negative errno. */
export interface LaunchCalls {
  openLink(): [ours: number, theirs: number] | number;
  awaitStarter(link: number, pid: number): boolean;
  releaseStarter(link: number, pid: number): boolean;
  startKeeper(path: string, child: number, grouping: number): [pid: number, link: number] | number;
  askKeeper(link: number, pid: number, word: number): [signals: number[], stopping: boolean];
  tellKeeper(link: number, word: number): boolean;
  endKeeper(link: number, pid: number): number;

  stopOf(child: number, take: boolean): number;
  followStop(child: number, signal: number, wholeGroup: boolean): boolean;
  handOver(fd: number, group: number, andContinue: boolean): number;
  stopByDefault(on: boolean): number;
  saveNodeHandlers(): number;
  restoreNodeHandlers(): number;
  hasGuards(): boolean;
  resetScreen(fd: number, keyboard: boolean): number;
  forbidCore(): number;
  dieBy(signal: number): number;
  collectStrays(child: number): number;
}
