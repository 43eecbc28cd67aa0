import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { QdbError, unlessMissing } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { NAMES } from '../reading/names.js';

export type CatalogKind = 'catalog' | 'sampler';

const SAMPLER_SUFFIX = '.sampler';

/** The folder of a catalog or sampler, which always lies directly in the database. */
export function folderOf(database: string, name: string, kind: CatalogKind): string {
  if (database === '') throw new QdbError('usage', 'The name of the database is empty. Name a folder.');
  if (/^\.|^$|[/\\\p{Cc}]/u.test(name) || name.toLowerCase().endsWith(SAMPLER_SUFFIX)) {
    throw new QdbError(
      'usage',
      `${quoted(name)} cannot name a ${kind}. Use a plain name: no slashes, no "." first and no "${SAMPLER_SUFFIX}" last. ` +
        'To work in another folder, name that as the database.',
    );
  }
  return join(database, kind === 'sampler' ? name + SAMPLER_SUFFIX : name);
}

export function holdsRelation(folder: string): boolean {
  return existsSync(join(folder, NAMES.schema));
}

export function catalogNames(database: string, kind: CatalogKind): string[] {
  return (unlessMissing(() => readdirSync(database)) ?? [])
    .filter((name) => name.endsWith(SAMPLER_SUFFIX) === (kind === 'sampler') && holdsRelation(join(database, name)))
    .map((name) => (kind === 'sampler' ? name.slice(0, -SAMPLER_SUFFIX.length) : name))
    .sort();
}

export function noSuchCatalog(database: string, name: string, kind: CatalogKind): QdbError {
  const others = catalogNames(database, kind);
  const wayOut =
    didYouMean(name, others) || (others.length > 0 ? ` It has ${others.join(', ')}.` : ' QbMkDbs creates one.');
  return new QdbError('not-found', `There is no ${kind} ${quoted(name)} in the database ${database}.${wayOut}`);
}
