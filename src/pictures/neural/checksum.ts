import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { loadHashing } from '../../base/hashing.js';
import { DamagedFile } from '../../reading/table-file.js';
import { type Model, modelFile, textHalfFile, vocabularyFile } from './model.js';

/** Undefined if the file is not there. */
export async function sha256Of(path: string): Promise<string | undefined> {
  if (!existsSync(path)) return undefined;
  const hash = createHash('sha256');
  for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(piece);
  return hash.digest('hex');
}

/** The first of a model's files that is gone or is not as it was built. */
export async function damagedFile(model: Model): Promise<string | undefined> {
  if ((await sha256Of(modelFile(model))) !== model.sha256) return modelFile(model);
  if (!model.text) return undefined;
  if ((await sha256Of(textHalfFile(model))) !== model.text.sha256) return textHalfFile(model);
  const [{ Vocabulary }] = await Promise.all([import('./vocabulary.js'), loadHashing()]);
  try {
    new Vocabulary(vocabularyFile(model)).file.verify();
    return undefined;
  } catch (error) {
    if (error instanceof DamagedFile) return error.file;
    throw error;
  }
}
