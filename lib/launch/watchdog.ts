// The launcher's side of a watchdog, which native/launch/helper/watchdog.h describes.
import { addon } from '../base';
import { type Grouping, WatchdogMessage } from '../base/enums';
import { executable } from '../base/executable';
import type { DeliveredSignals } from './delivered-signals';

export function helperPath(): string | undefined {
  try {
    return executable('ttysig-launcher');
  } catch {
    return undefined;
  }
}

export class Watchdog {
  /** Returns nothing if it cannot be run. With a `child` of 0, it only tells of our own group's signals. */
  static start(child: number, grouping: Grouping): Watchdog | undefined {
    const started = addon().startWatchdog(helperPath() ?? '', child, grouping);
    return typeof started === 'number' ? undefined : new Watchdog(...started);
  }

  private constructor(
    readonly pid: number,
    readonly link: number,
  ) {}

  /** Adds the signals that its group has had along with us since the last call. Returns whether the latest stops it. */
  ask(delivered: DeliveredSignals, message = WatchdogMessage.Report): boolean {
    const [signals, stopping] = addon().askWatchdog(this.link, this.pid, message);
    delivered.add(signals);
    return stopping;
  }

  tell(message: WatchdogMessage): void {
    addon().tellWatchdog(this.link, message);
  }

  end(): void {
    addon().endWatchdog(this.link, this.pid);
  }
}
