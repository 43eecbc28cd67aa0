import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Relation } from '../../src/index.js';
import { root, scratch } from '../support/scratch.js';

export const BROKEN = 'A release has promised this, and programs rely on it. Put it back; do not edit the test';
const UNLISTED = 'This is new. Hide it, or add it to the list in this test, and from then on it is promised';

/** Holds what is there to what was promised, and says what to do about either difference. */
export function expectPromised(present, promised) {
  const lacking = (some, others) => some.filter((one) => !others.includes(one));
  expect(lacking(promised, present), BROKEN).toEqual([]);
  expect(lacking(present, promised), UNLISTED).toEqual([]);
}

export const words = (text) => text.trim().split(/\s+/);

/** What version 0.1 stored. Only ever open a copy. */
export const STORED = join(root, 'test/release/stored-0.1');

export function storedCopy(folder = scratch()) {
  cpSync(STORED, folder, { recursive: true });
  return folder;
}

export async function openCopy(name, folder = storedCopy()) {
  const relation = await Relation.open(join(folder, name));
  onTestFinished(() => relation.close());
  return relation;
}
