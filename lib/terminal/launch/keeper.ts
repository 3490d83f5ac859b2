// The launcher's side of the keeper, which native/launcher/keeper.h describes.
import { addon } from '../../base';

/** As native/launcher/link.h numbers and explains them. */
export enum Grouping {
  Shared,
  Own,
  Foreground,
}

/** The same. */
export enum Word {
  Tell,
  Mute,
  Stopping,
  Running,
  Exiting,
}

export interface Keeper {
  /** The signals that the child has had along with us since the last call, and whether it is being stopped. */
  ask(word: Word): [signals: number[], stopping: boolean];
  tell(word: Word): void;
  end(): void;
}

export function startKeeper(helper: string, child: number, grouping: Grouping): Keeper | undefined {
  const native = addon();
  const started = native.startKeeper(helper, child, grouping);
  if (typeof started === 'number') return undefined;
  const [pid, link] = started;
  return {
    ask: (word) => native.askKeeper(link, pid, word),
    tell: (word) => void native.tellKeeper(link, word),
    end: () => void native.endKeeper(link, pid),
  };
}
