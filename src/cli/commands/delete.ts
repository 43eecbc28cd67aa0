import { DELETE_OPTIONS, deleteFound } from '../editing/delete-found.js';
import { defineCommand } from '../framework/command.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    query: { describe: "the records to delete; '*' is all", many: true, dashes: true },
  },
  options: DELETE_OPTIONS,
  examples: [
    ["qdb delete library '#4'", 'delete one record'],
    ["qdb delete library 'not has(Copy)' --dry-run", 'see which records a query would delete'],
  ],
  run: ({ relation: name, query, ...flags }) =>
    withRelation(name, (relation) => deleteFound(relation, query.join(' '), flags)),
});
