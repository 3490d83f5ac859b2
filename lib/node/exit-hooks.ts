// What would run if a signal ended this process through `process.kill`, and does not if the addon raises it.
import { createRequire } from 'node:module';

interface Emitter {
  emitted: Record<string, boolean>;
  emit(event: string, code: null, signal: string): unknown;
}

export function runExitHooks(signal: NodeJS.Signals): void {
  // All copies of signal-exit share one emitter under these names, in versions 3 and 4.
  const third = Reflect.get(process, '__signal_exit_emitter__') as Emitter | undefined;
  const fourth = Reflect.get(globalThis, Symbol.for('signal-exit emitter')) as Emitter | undefined;
  for (const event of ['exit', 'afterexit'])
    if (third && !third.emitted[event]) third.emit(event, null, signal);
  fourth?.emit('exit', null, signal);
  // Node's Kill writes it before a fatal signal: RunAtExit in its node_process_methods.cc.
  if (!process.env.NODE_V8_COVERAGE) return;
  // Not an import, which every launcher would pay for.
  const v8 = createRequire(process.execPath)('node:v8') as { takeCoverage?(): void };
  v8.takeCoverage?.();
}
