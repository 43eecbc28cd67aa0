import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import { type PictureSource, withSource } from '../pictures/decode/source.js';
import { storedForm } from '../records/input.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { catalogFeatures } from './catalog-schema.js';
import { TEXT_CLASS } from './classes.js';
import { SearchPaths } from './environment.js';
import { describeKeys, noSuchKeys, recordsByKey, valuesOf } from './keys.js';
import { LACKS, lackingClasses } from './lacking-features.js';

/** The name of a file, which is also the key; or a key, with a file's name or its content. */
export type CatalogPicture =
  string | { readonly key: string; readonly picture: string | Uint8Array; readonly keywords?: string };

const MODES = ['insert', 'increment', 'update', 'force-update'] as const;

/**
 * `insert` refuses a key that exists, and `update` one that does not; `force-update` takes both.
 * `increment` adds new keys, and to the others only what they lack.
 */
export type CatalogAddMode = (typeof MODES)[number];

/** What became of the pictures. */
export interface CatalogAddReport {
  readonly added: number;
  readonly updated: number;
  /** Those that are no pictures, and were left out. */
  readonly unreadable: readonly { readonly key: string; readonly message: string }[];
}

function checkKeys(keys: readonly string[], mode: CatalogAddMode): void {
  if (!MODES.includes(mode)) {
    throw new QdbError('usage', `The mode must be one of ${MODES.join(', ')}, but is ${quoted(String(mode))}.`);
  }
  const seen = new Set<string>();
  for (const key of keys) {
    if (key === '' || key !== storedForm(key) || /\p{Cc}/u.test(key)) {
      const wayOut = 'Use a name on one line, with no space at either end.';
      throw new QdbError('usage', `${quoted(key)} cannot be a key. ${wayOut}`);
    }
    if (seen.has(key) && mode === 'insert') {
      throw new QdbError('conflict', `The ${describeKeys([key])} is given twice. Keep one. No picture was added.`);
    }
    seen.add(key);
  }
}

/** Reads only the header. Damage further in shows when the picture is analysed. */
function whyUnreadable(source: PictureSource, name: string): Promise<string | undefined> {
  return withSource(source, name, (open) => open().metadata()).then(
    () => undefined,
    (error: QdbError) => error.message,
  );
}

/** A wrong key or a missing file refuses them all. Keys are looked up under the lock, so no two writers add the same. */
export async function addPictures(
  relation: Relation,
  given: readonly CatalogPicture[],
  mode: CatalogAddMode,
): Promise<CatalogAddReport> {
  const pictures = given.map((one) => (typeof one === 'string' ? { key: one, picture: one } : one));
  const keys = pictures.map(({ key }) => key);
  checkKeys(keys, mode);
  const paths = new SearchPaths();
  const report = await relation.transaction(async (batch) => {
    const records = await recordsByKey(relation, keys);
    const refused = keys.filter((key) => (records.has(key) ? mode === 'insert' : mode === 'update'));
    if (refused.length > 0 && mode === 'update') throw noSuchKeys(relation, refused);
    if (refused.length > 0) {
      const wayOut = 'No picture was added. Use --increment to pass over such keys, or --force-update to replace them.';
      throw new QdbError('conflict', `${relation.name} already has the ${describeKeys(refused)}. ${wayOut}`);
    }
    const hasText = catalogFeatures(batch.schema).includes(TEXT_CLASS);
    const done = { added: 0, updated: 0, unreadable: [] as CatalogAddReport['unreadable'][number][] };
    for (const { key, picture, keywords } of new Map(pictures.map((one) => [one.key, one])).values()) {
      const record = records.get(key);
      const keywordsFor = (path: string | undefined) =>
        keywords ?? (hasText && typeof picture === 'string' ? paths.keywords(picture, path) : undefined);
      const restored = record && lackingClasses(record).length > 0 && { [LACKS]: null };
      if (record && mode === 'increment') {
        const lacks = valuesOf(record, 'Keywords').length === 0;
        const Keywords = lacks ? keywordsFor(relation.picturePaths(record)[0]) : undefined;
        if (!Keywords && !restored) continue;
        await batch.change(record.id, { ...(Keywords && { Keywords }), ...restored });
        done.updated++;
        continue;
      }
      const source = typeof picture === 'string' ? paths.image(picture) : picture;
      const message = await whyUnreadable(source, key);
      if (message !== undefined) {
        done.unreadable.push({ key, message });
        continue;
      }
      const Keywords = keywordsFor(typeof source === 'string' ? source : undefined);
      const values = { Key: key, Image: await relation[INTERNAL].keepPicture(source, key), Keywords };
      await (record ? batch.change(record.id, { ...values, ...restored }) : batch.add(values));
      done[record ? 'updated' : 'added']++;
    }
    return done;
  });
  await relation.index();
  return report;
}
