import { VERSIONS, type WriteTarget } from './mirror.js';

/** SQLite's codes for what a statement does. */
const ACTIONS = {
  delete: 9,
  insert: 18,
  pragma: 19,
  transaction: 22,
  update: 23,
  attach: 24,
  detach: 25,
  alter: 26,
  savepoint: 32,
};
/** Creating, dropping and altering indexes, tables, views and virtual tables; analysing and reindexing. */
const TABLE_CHANGES = new Set([1, 2, 3, 4, 6, 8, 10, 11, 12, 13, 15, 17, 26, 28, 29, 30]);
const TRIGGER_CHANGES = new Set([5, 7, 14, 16]);
const LOOKING_PRAGMAS =
  /^(table_(x?info|list)|index_(x?info|list)|foreign_key_list|(database|function|collation)_list|compile_options)$/i;

export const TABLES_FOLLOW_SCHEMA =
  'The tables follow the Schema: change that with qschemamod. For a table of your own, use CREATE TEMP TABLE.';

/** What SQLite tells of a user's statement as it is prepared, and whether it may run. */
export class Permissions {
  refusal: string | undefined;
  /** `BEGIN`, `COMMIT` or `ROLLBACK`. */
  control: string | undefined;
  usesSavepoint = false;
  /** Where it changes rows of a relation, or may do. */
  readonly writes: WriteTarget[] = [];

  refuses(action: number, first: string, second: string, database: string): boolean {
    if (action === ACTIONS.transaction) this.control = first;
    if (action === ACTIONS.savepoint) this.usesSavepoint = true;
    const changesRows = action === ACTIONS.insert || action === ACTIONS.update || action === ACTIONS.delete;
    if (changesRows && database !== 'temp' && !first.startsWith('sqlite_'))
      this.writes.push({ database, table: first, column: action === ACTIONS.update ? second : undefined });
    // For ALTER TABLE alone, the database comes first.
    const refusal = refusalOf(action, first, action === ACTIONS.alter ? first : database, changesRows);
    this.refusal ??= refusal;
    return refusal !== undefined;
  }
}

function refusalOf(action: number, subject: string, database: string, changesRows: boolean): string | undefined {
  if (TABLE_CHANGES.has(action) && database !== 'temp') return TABLES_FOLLOW_SCHEMA;
  if (TRIGGER_CHANGES.has(action)) return 'Triggers cannot be made or dropped here.';
  if (action === ACTIONS.attach || action === ACTIONS.detach) {
    return 'ATTACH is not available. To join relations, name them all: qsql objects loans.';
  }
  if (action === ACTIONS.pragma && !LOOKING_PRAGMAS.test(subject))
    return 'Only the pragmas that describe tables are available.';
  if (changesRows && database !== 'temp' && (subject === VERSIONS || /^sqlite_(sequence|dbpage)$/.test(subject))) {
    return `${subject} is qdb's own, and cannot be changed.`;
  }
  return undefined;
}
