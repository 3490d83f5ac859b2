// The TypeScript layer, with another system's constants in place of the addon's.
import { jest } from '@jest/globals';
import systems from '../fixtures/systems.json';

export { systems };

/** Its terminal keeps what it is given. `calls` replace the addon's. */
export function loadAs(name, calls = {}, constants = systems[name].constants) {
  let kernel = new Uint32Array(39);
  const native = {
    constantsAsJson: () => JSON.stringify(constants),
    tcgetattr: (_, words) => (words.set(kernel), 0),
    tcsetattr: (_, when, words) => ((kernel = words.slice()), 0),
    ...calls,
  };
  jest.resetModules();
  jest.doMock('../../lib/base/addon', () => ({ isSupported: true, addon: () => native }));
  return require('../../lib');
}
