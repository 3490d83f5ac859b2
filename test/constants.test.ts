// The numbers that TypeScript and C++ must agree on, read from both sources.
import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { root } from './helpers';

const source = (path) =>
  readFileSync(`${root}/${path}`, 'utf8').replace(/\/\/.*|\/\*[^]*?\*\//g, '');

/** The members of an enum, an array of names or an object of numbers, with their spelling evened out. */
function members(path, name) {
  const list = new RegExp(String.raw`(?:enum|class|const) ${name}\b[^{[;]*[{[]([^}\]]*)`);
  const entries = list
    .exec(source(path))[1]
    .matchAll(/(?:\bk(?=[A-Z]))?([\w-]+)'?(?: ?[=:] (\d+))?/g);
  let next = 0;
  return [...entries].map(([, member, value = next]) => {
    next = Number(value) + 1;
    return `${member.replace(/[-_]/g, '').toLowerCase()} = ${value}`;
  });
}

const GUARD = 'native/addon/guard';
const CHANNEL = 'native/supervisor/channel.h';
const PROTOCOL = 'lib/testing/session/protocol.ts';

test.each([
  ['Trait', `${GUARD}/layer.h`, 'Trait', 'lib/terminal/guard/guard.ts'],
  ['Resume', `${GUARD}/layer.h`, 'Resume', 'lib/terminal/node/resume.ts'],
  ['RawMode', `${GUARD}/raw_mode.h`, 'RawMode', 'lib/terminal/node/streams.ts'],
  ['Key', `${GUARD}/raw_mode.h`, 'Key', 'lib/terminal/protect/keys.ts'],
  ['Claim', `${GUARD}/children.h`, 'Claim', 'lib/terminal/protect/tenants.ts'],
  ['Fact', `${GUARD}/stream_calls.cc`, 'Fact', 'lib/terminal/protect/facts.ts'],
  ['Grouping', 'native/launcher/link.h', 'Grouping', 'lib/terminal/launch/keeper.ts'],
  ['Word', 'native/launcher/link.h', 'Word', 'lib/terminal/launch/keeper.ts'],
  ['ProcessState', 'native/common/processes.h', 'STATES', 'lib/testing/session/processes.ts'],
  ['Request', CHANNEL, 'Request', PROTOCOL],
  ['Report', CHANNEL, 'Sent', PROTOCOL],
  ['Step', CHANNEL, 'STEPS', PROTOCOL],
  ['Victim', CHANNEL, 'VICTIMS', PROTOCOL],
  ['Origin', 'native/common/origin.h', 'ORIGINS', PROTOCOL],
  ['Place', 'native/puppet/main.cc', 'PLACES', 'lib/cli/probe/puppet.ts'],
])('%s in %s is %s in %s', (nativeName, nativePath, name, path) => {
  expect(members(path, name).length).toBeGreaterThan(1);
  expect(members(path, name)).toEqual(members(nativePath, nativeName));
});

const number = (path, name) =>
  Number(new RegExp(String.raw`\b${name} = (\d+)`).exec(source(path))[1]);

test.each([
  ['kInBackground', 'IN_BACKGROUND'],
  ['kOrphaned', 'ORPHANED'],
  ['kTraced', 'TRACED'],
  ['kDescendants', 'DESCENDANTS'],
  ['kLeader', 'LEADER'],
  ['kUnobservable', 'UNOBSERVABLE'],
  ['kMaxInput', 'MAX_INPUT'],
])("the supervisor's %s is %s", (nativeName, name) => {
  expect(number(PROTOCOL, name)).toBe(number(CHANNEL, nativeName));
});

test('last words have one limit', () => {
  expect(number('lib/terminal/protect/last-words.ts', 'MAX_LAST_WORDS')).toBe(
    number(`${GUARD}/terminal.h`, 'kMaxLastWords'),
  );
});

test('a packed termios has one layout', () => {
  const [native, packed] = ['native/addon/modes.h', 'lib/termios/packed.ts'];
  expect(members(native, 'Field')).toContain(`chars = ${number(packed, 'CHARS')}`);
  expect(members(native, 'Field')).toContain(`inputspeed = ${number(packed, 'FLAG_COUNT')}`);
  expect(number(packed, 'CHAR_COUNT')).toBe(number(native, 'kCharCount'));
});
