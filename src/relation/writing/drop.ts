import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { NAMES } from '../../reading/names.js';
import { Writer } from '../../store/commit.js';
import type { Session } from '../session.js';

export async function dropRelation({ folder, files, reporter }: Session): Promise<void> {
  const writer = await Writer.begin(folder, files, reporter);
  try {
    // The Schema goes last, so that an interrupted drop can be repeated.
    for (const name of [NAMES.cache, NAMES.history, NAMES.additions, NAMES.stable, NAMES.changes, NAMES.schema]) {
      files.remove(join(folder, name));
    }
  } finally {
    writer.end();
  }
  files.remove(join(folder, NAMES.work));
  const rest = readdirSync(folder);
  if (rest.length === 0) files.remove(folder);
  else reporter.warn(`The records are gone, but ${folder} stays for the other files in it, such as ${rest[0]}.`);
}
