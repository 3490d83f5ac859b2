// Small Node programs on a pty, which find ttysig and its peers as installed packages.
const { mkdirSync, writeFileSync } = require('node:fs');

const median = (times) => times.sort((a, b) => a - b)[times.length >> 1];
const spawnNode = (args) =>
  require('ttysig/testing').spawnJob(process.execPath, args, {
    cwd: __dirname,
    maxBuffer: 1e5,
    timeout: 120_000,
  });

function save(name, code) {
  mkdirSync(`${__dirname}/node_modules/.programs`, { recursive: true });
  writeFileSync(`${__dirname}/node_modules/.programs/${name}`, code);
  return `${__dirname}/node_modules/.programs/${name}`;
}

module.exports = { median, save, spawnNode };
