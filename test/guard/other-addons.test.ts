// Another addon's signal handlers are left alone, and a crash in its thread restores the terminal.
import { expect, test } from '@jest/globals';
import { compileC, expectClean, node, ready } from '../helpers';

/** An addon that runs `body` each time it is loaded. */
function addon(body, functions = '') {
  const library = compileC(
    `#include <pthread.h>
    #include <signal.h>
    #include <stdlib.h>
    #include <unistd.h>
    ${functions}
    void* napi_register_module_v1(void* env, void* exports) { ${body} return exports; }`,
    ['-shared', '-fPIC', '-pthread'],
  );
  return { ...library, load: `process.dlopen({ exports: {} }, ${JSON.stringify(library.path)});` };
}

const HANDLER = `static void handler(int signal) { if (write(2, "handled\\n", 8)) {} }`;

test.each(['SIGINT', 'SIGTERM'])(
  'a program goes on after its one-time handler for %s',
  async (signal) => {
    using other = addon(
      `struct sigaction action = { .sa_handler = handler, .sa_flags = SA_RESETHAND };
    sigaction(${signal}, &action, 0);`,
      HANDLER,
    );
    await using job = await ready(`${other.load} configure(0, { echo: false });
    onKey(() => { console.log('went on'); process.exit(3); }); say('ready');`);
    job.kill(signal);
    await job.waitForOutput('handled');
    await job.write('\n');
    await expect(job).toExitWith({ code: 3 });
    expect(job.output).toContain('went on');
  },
);

test.each(['SIGCONT', 'SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGINT', 'SIGTSTP'])(
  'a handler for %s stays installed',
  async (name) => {
    using other = addon(
      `static int loads;
      if (signal(${name}, handler) == handler) _exit(0);
      if (loads++) _exit(1);`,
      HANDLER,
    );
    await using job = await node(
      `${other.load} protect(); process.stdin.setRawMode(true); ${other.load} process.exit(2);`,
    );
    await expect(job).toExitWith({ code: 0 });
  },
);

test.each([
  ['abort()', 'SIGABRT'],
  ['*(volatile int*)0 = 0', 'SIGSEGV'],
  ['raise(SIGFPE)', 'SIGFPE'],
])(
  '%s in a native thread restores the terminal while the main thread draws',
  async (crash, signal) => {
    // Any moment would do. The pause makes it likely to be one within a write.
    using other = addon(
      'pthread_t thread; pthread_create(&thread, 0, run, 0);',
      `static void* run(void* none) { usleep(20000); ${crash}; return none; }`,
    );
    await using job = await node(String.raw`protect(); process.stdin.setRawMode(true);
    write('\x1b[?1049h\x1b[?25l'); ${other.load}
    for (;;) write('\x1b[?25l\x1b[H' + 'frame '.repeat(3000));`);
    await expect(job).toExitWith({ signal });
    await expectClean(job);
    expect((await job.screen()).lines.join('')).toBe('');
  },
);
