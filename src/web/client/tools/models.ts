import type { Catalog } from '../shell/catalog.js';

/** Whether the feature needs a model that the server does not have. */
export function lacksModel({ description }: Catalog, name: string): boolean {
  return description.features.some((feature) => feature.name === name && 'missingModel' in feature);
}

/** Only someone who looks after the catalog is told what could be installed. */
export function isOwner({ canWrite, history }: Catalog): boolean {
  return canWrite || history === 'allowed';
}

/** A warning or an error as this reader should have it. A visitor has no shell, so its advice to run qdb is left out. */
export function toldTo(catalog: Catalog, message: string): string {
  const clauses = message
    .split(/(?<=[.;]) (?=["A-Z])/)
    .filter((clause) => !/\bqdb (check|dump|index|model|schemamod)\b/.test(clause));
  return isOwner(catalog) || clauses.length === 0 ? message : clauses.join(' ').replace(/;(?= [A-Z]|$)/g, '.');
}

/** An attribute of that name keeps it, and then the term cannot be written. */
export function hasColonTerm({ hasPictures, isPublished, schema }: Catalog, verb: string): boolean {
  return hasPictures && !isPublished && schema.find(verb).length === 0;
}

export function knowsSentences(catalog: Catalog): boolean {
  return hasColonTerm(catalog, 'shows') && catalog.description.features.some(({ name }) => name === 'meaning');
}

export function canSearchBySentence(catalog: Catalog): boolean {
  return knowsSentences(catalog) && !lacksModel(catalog, 'meaning');
}
