import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { Catalog, type CatalogOptions, VARIABLES } from '../../qbic/library.js';
import { CommandLineError } from '../framework/command.js';
import { readText } from '../terminal/read-text.js';
import { warn } from '../terminal/reporting.js';
import { OPEN_OPTIONS } from '../with-relation.js';

/** Takes effect as the command line is read. Old scripts may set variables that tuned QBIC's own storage. */
function setVariable(text: string, flag: string): void {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new QdbError('usage', `${flag} takes Var=Value, but is given ${quoted(text)}.`);
  const known = VARIABLES.find((variable) => variable.toLowerCase() === name.toLowerCase());
  const hint = didYouMean(name, VARIABLES);
  if (known) process.env[known] = value;
  else if (hint) throw new QdbError('usage', `Unknown variable ${name}.${hint}`);
  else warn(`${name} has no effect. The variables are ${VARIABLES.join(', ')}.`);
}

export const DEFAULT_CATALOG = 'test';

/** The flags that all QBIC programs take. */
export const QBIC_OPTIONS = {
  database: { short: 'd', value: 'FOLDER', describe: 'by default $QbicDatabaseName, else QbicData' },
  catalog: { short: 'c', value: 'NAME', describe: 'a relation in the database; by default test' },
  env: { short: 'e', value: 'Var=Value', many: true, parse: setVariable, describe: `sets ${VARIABLES.join(', ')}` },
} as const;

export interface Place {
  readonly database: string | undefined;
  readonly catalog: string | undefined;
  /** Taken in place of the catalog. */
  readonly sampler?: string | undefined;
}

export function databaseOf({ database }: Place): string {
  return database ?? (process.env.QbicDatabaseName || 'QbicData');
}

export async function withCatalog(
  place: Place,
  work: (catalog: Catalog) => Promise<void>,
  { create = false }: Pick<CatalogOptions, 'create'> = {},
): Promise<void> {
  const options = { ...OPEN_OPTIONS, create, sampler: place.sampler !== undefined };
  const catalog = await Catalog.open(databaseOf(place), place.sampler ?? place.catalog ?? DEFAULT_CATALOG, options);
  try {
    await work(catalog);
  } finally {
    catalog.close();
  }
}

/** What a program answers when it is given nothing to work on. */
export function usageOf(...forms: string[]): CommandLineError {
  return new CommandLineError(`Usage: ${forms.join('\n       ')}`);
}

/** For `parse`: the names in a file, one a line. */
export function readList(file: string): string[] {
  return readText(file)
    .split('\n')
    .flatMap((line) => line.trim() || []);
}
