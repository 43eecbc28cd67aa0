// @ts-nocheck: the bundle has this in place of yargs/lib/platform-shims/esm.mjs, and its imports start from there.
// That file makes every command open process.stdout, load node:assert and look for package.json and translations on
// the disk. It also wraps help in the middle of words.
import path from 'node:path';
import { format } from 'node:util';
import Parser from 'yargs-parser';

export default {
  Parser,
  path,
  cliui: (options) => require('cliui')(options),
  stringWidth: (text) => text.length,
  assert: { strictEqual() {}, notStrictEqual() {} },
  findUp() {},
  getEnv: (name) => process.env[name],
  getProcessArgvBin: () => 'qdb',
  process: { argv: () => [], cwd: () => '', execPath: () => '', nextTick: process.nextTick },
  y18n: { __: format, __n: format, setLocale() {} },
};
