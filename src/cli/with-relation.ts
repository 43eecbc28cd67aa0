import type { UserFeature } from '../index.js';
import { Relation } from '../relation/relation.js';
import { noteOperation } from './history/own-operations.js';
import { reporting } from './terminal/reporting.js';

/** The first argument of most commands. */
export const RELATION = { describe: 'the folder of a relation, or its name in QDDBDIRS' } as const;

/** A query as the remaining words, which the command joins with spaces. */
export const QUERY = {
  describe: 'words and picture terms; none finds every record',
  optional: true,
  many: true,
  dashes: true,
} as const;

/** For every relation that a command opens or creates. `--plugin` adds to the features. */
export const OPEN_OPTIONS = {
  ...reporting,
  features: [] as UserFeature[],
  origin: { command: 'qdb' },
  onOperation: noteOperation,
};

export const PUBLIC = { describe: 'only what is public: nothing that the Schema keeps back' } as const;

/** For a command that has `--public`. */
export function openOptions(given: { readonly public: boolean }) {
  return { ...OPEN_OPTIONS, public: given.public };
}

/** Opens a relation for the length of some work, with its progress and warnings on standard error. */
export async function withRelation(name: string, work: (relation: Relation) => Promise<void>, options = OPEN_OPTIONS) {
  const relation = await Relation.open(name, options);
  try {
    await work(relation);
  } finally {
    relation.close();
  }
}
