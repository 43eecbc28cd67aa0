import { parse, relative, resolve, sep } from 'node:path';
import { realPath } from '../store/file-system.js';

/**
 * Spells absolute paths for the relation in this absolute folder. Relative, so that both can move together; absolute
 * where they share no folder, or a link makes `..` unsure.
 */
export function pathFromRelation(relation: string): (path: string) => string {
  const realRelation = realPath(relation);
  return (path) => {
    const way = relative(relation, path);
    const steps = /^(?:\.\.[\\/])*/.exec(way)![0];
    const shared = resolve(relation, steps);
    const isSure = realRelation === relation || realPath(shared) === resolve(realRelation, steps);
    return (shared === parse(shared).root || !isSure ? path : way).replaceAll(sep, '/');
  };
}
