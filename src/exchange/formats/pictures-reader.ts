import { readdirSync } from 'node:fs';
import { basename, dirname, join, parse, resolve } from 'node:path';
import type { Declared, ImportContext, Slots, SourceRecord } from '../incoming.js';
import { type Metadata, metadataOf } from './picture-metadata.js';

const BATCH = 16;

const COLUMNS: Record<'Image' | keyof Metadata, Declared> = {
  Image: { type: 'image', synonyms: [] },
  Title: { type: 'string', synonyms: ['Name'] },
  Creator: { type: 'string', repeats: true, synonyms: ['Artist', 'Photographer', 'Author'] },
  Date: { type: 'date', synonyms: ['Taken', 'Created'] },
  Description: { type: 'string', synonyms: ['Caption', 'Notes'] },
  Keywords: { type: 'string', repeats: true, synonyms: ['Keyword', 'Subject', 'Tags', 'Tag'] },
};

/** Finds `a.xmp`, `a.jpg.xmp` and `a.jpg.txt` for `a.jpg`, in any letter case. */
function sidecarFinder(): (picture: string) => string[] {
  let listed: { folder: string; names: Map<string, string> } | undefined;
  return (picture) => {
    const folder = dirname(picture);
    if (listed?.folder !== folder)
      listed = { folder, names: new Map(readdirSync(folder).map((name) => [name.toLowerCase(), name])) };
    const { names } = listed;
    return [`${parse(picture).name}.xmp`, `${basename(picture)}.xmp`, `${basename(picture)}.txt`]
      .flatMap((name) => names.get(name.toLowerCase()) ?? [])
      .map((name) => join(folder, name));
  };
}

/** A record for each picture. */
export async function* readPictures(
  paths: readonly string[],
  { root, notes }: ImportContext,
): AsyncGenerator<SourceRecord[]> {
  const columns = Object.entries(COLUMNS).map(([name, declared]) => {
    const column = root.child(name);
    Object.assign(column.declared, declared);
    return [name as keyof typeof COLUMNS, column] as const;
  });
  const sidecarsOf = sidecarFinder();
  const onUnreadable = (sidecar: string) => notes.add(`${sidecar} cannot be read, and what it says was left out.`);
  const sourceRecordOf = async (file: string): Promise<SourceRecord> => {
    const values = { Image: [resolve(file)], ...(await metadataOf(resolve(file), sidecarsOf(file), onUnreadable)) };
    const slots: Slots = [];
    for (const [name, { position }] of columns) if (values[name].length > 0) slots[position] = values[name];
    return { origin: { file, folder: resolve(), kind: 'pictures' }, line: undefined, slots };
  };
  for (let at = 0; at < paths.length; at += BATCH) yield Promise.all(paths.slice(at, at + BATCH).map(sourceRecordOf));
}
