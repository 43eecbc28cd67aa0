import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { type Model, modelFile } from './model.js';

/** Undefined if the file is not there. */
export async function sha256Of(path: string): Promise<string | undefined> {
  if (!existsSync(path)) return undefined;
  const hash = createHash('sha256');
  for await (const piece of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(piece);
  return hash.digest('hex');
}

export async function isSound(model: Model): Promise<boolean> {
  return (await sha256Of(modelFile(model))) === model.sha256;
}
