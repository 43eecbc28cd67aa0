// The peak of `qindex --memory MB` on texts that are each hard on it in another way.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, reportMemory, scratch, weighed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const LIMITS = [150, 200, 400];
const TEXT_BYTES = 60 << 20;

let counter = 0;
const fresh = () => (Math.imul(++counter, 0x9e3779b1) >>> 0).toString(36);
const several = (count, make, joint) => Array.from({ length: count }, make).join(joint);
const letter = () => String.fromCharCode(97 + Math.floor(Math.random() * 26));
const cyrillic = () => fresh().replace(/./g, (sign) => String.fromCharCode(0x430 + (Number.parseInt(sign, 36) % 32)));

const TEXTS = {
  'words that never repeat': ['Text', () => `Text: ${several(100, fresh, ' ')}`],
  'words of one letter': ['Text', () => `Text: ${several(400, letter, ' ')}`],
  'Cyrillic words': ['Text', () => `Text: ${several(50, cyrillic, ' ')}`],
  'numbers that never repeat': ['N type integer *', () => several(50, () => `N: ${++counter}`, '\n')],
  'many groups': ['G (A B) *', () => several(40, () => `G:\n A: ${letter()}\n B: ${letter()}`, '\n')],
  'long words': ['Text', () => `Text: ${several(100, fresh, '')}`],
};

function relationOf(schema, makeRecord) {
  const folder = scratch();
  writeFileSync(join(folder, 'Schema'), `${schema}\n`);
  for (let id = 0, bytes = 0; bytes < TEXT_BYTES; ) {
    const text = several(1000, () => `%0 V ${++id}\n${makeRecord()}\n\n`, '');
    appendFileSync(join(folder, 'Stable'), text);
    bytes += Buffer.byteLength(text);
  }
  return folder;
}

function tryLimits(label, folder) {
  for (const limit of LIMITS) {
    rmSync(join(folder, '.qdb'), { recursive: true, force: true });
    const { megabytes } = weighed(program('qindex', folder, '--memory', String(limit)));
    reportMemory(`--memory ${limit} on ${label}`, megabytes, limit);
  }
  rmSync(folder, { recursive: true });
}

tryLimits('a million records of Tate', tateRelation(15));
for (const [label, [schema, makeRecord]] of Object.entries(TEXTS)) tryLimits(label, relationOf(schema, makeRecord));
