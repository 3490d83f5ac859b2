// `wrapMethod` passes over a method that is gone, so that a new Node breaks no program. This test tells us.
import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { WRAPPED_METHODS } from '../../lib/node/wrapped-methods';

const OWNERS = {
  ReadStream: 'tty.ReadStream.prototype',
  WriteStream: 'tty.WriteStream.prototype',
  process: 'process',
  Script: 'vm.Script.prototype',
  Module: 'vm.Module.prototype',
  ChildProcess: 'child_process.ChildProcess.prototype',
  spawn_sync: "process.binding('spawn_sync')",
};

const [major, minor] = process.versions.node.split('.').map(Number);
const hasExecve = major > 23 || (major === 23 && minor >= 11) || (major === 22 && minor >= 15);

test.each(Object.entries(WRAPPED_METHODS))('this Node has the methods of %s', (owner, methods) => {
  const code = `JSON.stringify(${JSON.stringify(methods)}.filter((name) => typeof ${OWNERS[owner]}[name] !== 'function'))`;
  const { stdout } = spawnSync(process.execPath, ['--experimental-vm-modules', '-p', code], {
    encoding: 'utf8',
  });
  expect(JSON.parse(stdout)).toEqual(owner === 'process' && !hasExecve ? ['execve'] : []);
});

test('the list does not grow', () => {
  expect(Object.values(WRAPPED_METHODS).flat()).toHaveLength(26);
});
