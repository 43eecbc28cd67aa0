/** The names in a relation's folder. */
export const NAMES = {
  schema: 'Schema',
  stable: 'Stable',
  changes: 'Changes',
  additions: 'Additions',
  nextNumber: 'Additions/NextNumber',
  searches: 'Searches',
  duplicateDecisions: 'DuplicateDecisions',
  templates: 'Templates',
  uploads: 'uploads',
  cache: '.qdb',
  /** The writers' queue and the write under way. Apart from the cache, which anyone may delete at any time. */
  work: '.qdb-write',
  journal: '.qdb-write/journal',
  history: '.qdb-history',
  historyHead: '.qdb-history/head',
} as const;

/** The file that marks a folder as a published site. */
export const SITE_MARK = '.qdb-site';

/** The names in a relation's cache. */
export const CACHE_NAMES = {
  keys: 'Stable.keys',
  pending: 'Pending.words',
  segments: 'words',
  links: 'links',
  pictures: 'pictures',
  files: 'Files.known',
  sql: 'Mirror.sql',
  linkedSql: 'Mirror.linked.sql',
  receipts: 'Forms.saved',
  seen: 'History.seen',
  thumbnails: 'thumbnails',
  /** The start of the name of each public view's folder. */
  publicView: 'public',
} as const;
