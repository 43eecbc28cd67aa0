import { Relation } from '../../src/index.js';

/** What `task` makes of a relation, which is open only meanwhile. */
export async function withOpen(folder, task, options = {}) {
  const relation = await Relation.open(folder, options);
  try {
    return await task(relation);
  } finally {
    relation.close();
  }
}
