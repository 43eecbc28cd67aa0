import { resolve } from 'node:path';
import type { Column, Declared, ImportContext, Slots, SourceRecord } from '../incoming.js';
import { looseKey } from '../inference/names.js';
import { knownEncoding } from '../sources/code-pages.js';
import { sidecarFinder } from '../sources/sidecars.js';
import { type Metadata, readPicture } from './pictures/metadata.js';
import { PictureNotes } from './pictures/notes.js';

type Name = 'Image' | keyof Metadata;

const BATCH = 16;

const COLUMNS: Record<Name, Declared> = {
  Image: { type: 'image', synonyms: [] },
  Title: { type: 'string', synonyms: ['Name'] },
  Creator: { type: 'string', repeats: true, synonyms: ['Artist', 'Photographer', 'Author'] },
  Date: { type: 'date', synonyms: ['Taken', 'Created'] },
  Description: { type: 'string', synonyms: ['Caption', 'Notes'] },
  Keywords: { type: 'string', repeats: true, synonyms: ['Keyword', 'Subject', 'Tags', 'Tag'] },
  // These have no synonyms: what may be private goes only where it is asked for by name.
  TagTree: { type: 'string', repeats: true, synonyms: [] },
  People: { type: 'string', repeats: true, synonyms: [] },
  Place: { type: 'string', synonyms: [] },
  Latitude: { numbers: true, pointed: true, synonyms: [] },
  Longitude: { numbers: true, pointed: true, synonyms: [] },
  Rights: { type: 'string', synonyms: [] },
  Identifier: { type: 'string', synonyms: [] },
};
const NAMES = Object.keys(COLUMNS) as Name[];
/** The others become attributes only if some picture has them. */
const ALWAYS: readonly Name[] = ['Image', 'Title', 'Creator', 'Date', 'Description', 'Keywords'];

const isAmong = (name: string, names: readonly string[]) => names.some((one) => looseKey(one) === looseKey(name));

/** A record for each picture. */
export async function* readPictures(paths: readonly string[], context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const { root, options, schema } = context;
  const { drop = [], rename = {} } = options;
  const encoding =
    options.encoding && !/^utf-?8$/i.test(options.encoding) ? knownEncoding(options.encoding) : undefined;
  const columns = new Map<Name, Column>();
  const columnOf = (name: Name) => {
    if (!columns.has(name)) {
      columns.set(name, root.child(name));
      Object.assign(columns.get(name)!.declared, COLUMNS[name]);
      root.arrange(NAMES.flatMap((one) => columns.get(one) ?? []));
    }
    return columns.get(name)!;
  };
  // A flag may name a column that none of these pictures has.
  const flagged = [...drop, ...Object.keys(rename)];
  for (const name of NAMES) if (isAmong(name, [...ALWAYS, ...flagged])) columnOf(name);

  const sidecarsOf = sidecarFinder();
  const notes = new PictureNotes(context.notes);
  for (let at = 0; at < paths.length; at += BATCH) {
    const files = paths.slice(at, at + BATCH);
    const readings = await Promise.all(files.map((file) => readPicture(resolve(file), sidecarsOf(file), encoding)));
    yield files.map((file, place) => {
      notes.add(file, readings[place]!);
      const values = { Image: [resolve(file)], ...readings[place]!.metadata };
      const slots: Slots = [];
      for (const name of NAMES) if (values[name].length > 0) slots[columnOf(name).position] = values[name];
      return { origin: { file, folder: resolve(), kind: 'pictures' }, line: undefined, slots };
    });
  }
  const takers = schema?.all.flatMap(({ name, aliases, verboseName }) => [name, ...aliases, verboseName ?? name]);
  notes.finish((name) => !isAmong(name, drop) && (!takers || isAmong(name, [...takers, ...Object.keys(rename)])));
}
