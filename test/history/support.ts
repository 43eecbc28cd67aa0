import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { opened, textOf } from '../store/support.js';
import { scratch } from '../support/scratch.js';

export const SCHEMA = 'Title\nNumber unique\nYear type integer\nSubject *\nNotes\n';
export const STABLE = `# The east wing

%0 V 7
Title: Harbour
Number: A1
Year: 1839

# From the estate sale
%0 V 2
# needs cleaning
Title: Mill
Number: A2

%0 V 5
Title: Storm
Number: A3
Subject: sea

# The end
`;

/** An open relation whose history has started. `edit` changes a file as an editor would, and runs a query. */
export async function register(files = {}) {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE, ...files });
  const { relation, warnings } = await opened(folder);
  await relation.count();
  const edit = (change, name = 'Stable') => {
    writeFileSync(join(folder, name), change(textOf(folder, name)));
    return relation.count();
  };
  const values = async (id) => (await relation.get(id))?.values;
  return { folder, relation, warnings, edit, values };
}

/** All that the files of the history hold, read as docs/history-format.md says. */
export function storedText(folder) {
  let text = '';
  for (const name of readdirSync(join(folder, '.qdb-history')).filter((name) => name !== '.gitignore')) {
    const bytes = readFileSync(join(folder, '.qdb-history', name));
    for (let at = 0; at < bytes.length; at += 8 + bytes.readUInt32BE(at)) {
      text += brotliDecompressSync(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
    }
  }
  return text;
}

export async function listOf(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
