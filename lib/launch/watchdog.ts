// The launcher's side of the watchdog, which native/launch/helper/watchdog.h describes.
import { addon } from '../base';
import { type Grouping, type WatchdogMessage } from '../base/enums';

export interface Watchdog {
  /** The signals that the child has had along with us since the last call, and whether it is being stopped. */
  ask(message: WatchdogMessage): [signals: number[], stopping: boolean];
  tell(message: WatchdogMessage): void;
  end(): void;
}

export function startWatchdog(
  helper: string,
  child: number,
  grouping: Grouping,
): Watchdog | undefined {
  const native = addon();
  const started = native.startWatchdog(helper, child, grouping);
  if (typeof started === 'number') return undefined;
  const [pid, link] = started;
  return {
    ask: (message) => native.askWatchdog(link, pid, message),
    tell: (message) => void native.tellWatchdog(link, message),
    end: () => void native.endWatchdog(link, pid),
  };
}
