/** The names in a relation's folder. */
export const NAMES = {
  schema: 'Schema',
  stable: 'Stable',
  changes: 'Changes',
  additions: 'Additions',
  nextNumber: 'Additions/NextNumber',
  cache: '.qdb',
} as const;

/** The names in its cache. */
export const CACHE_NAMES = {
  keys: 'Stable.keys',
  pending: 'Pending.words',
  segments: 'words',
  pictures: 'pictures',
} as const;
