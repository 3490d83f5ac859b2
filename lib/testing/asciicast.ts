// A job's output as a recording for asciinema, in version 2 of its format.
import { assumedSize } from '../escapes/emulator';
import type { OutputLog } from './harness/output';
import { sameSize, type Timeline } from './harness/timeline';

export function asciicastOf(output: OutputLog, { entries }: Timeline, term?: string): string {
  const [first] = entries;
  const { rows: height, columns: width } = assumedSize(first.size);
  const loss = `The first ${output.start} bytes of output were dropped (maxBuffer).`;
  const header = {
    version: 2,
    width,
    height,
    ...(output.start > 0 && { title: loss }),
    ...(term && { env: { TERM: term } }),
  };
  const events = entries.flatMap(({ position, time, size }, at) => {
    const seconds = Math.round(time - first.time) / 1000;
    const text = output.text(position, entries[at + 1]?.position);
    const resized = !sameSize(size, (entries[at - 1] ?? first).size);
    const { rows, columns } = assumedSize(size);
    return [
      ...(resized ? [[seconds, 'r', `${columns}x${rows}`]] : []),
      ...(text ? [[seconds, 'o', text]] : []),
    ];
  });
  const lines = [header, ...(output.start > 0 ? [[0, 'm', loss]] : []), ...events];
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}
