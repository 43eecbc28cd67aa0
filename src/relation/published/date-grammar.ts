import { NotLoaded } from '../../reading/storage.js';

/* A site's code has this in place of `schema/dates/by-grammar.lazy.ts`, since a browser cannot load a module at once. */

type Grammar = typeof import('../../schema/dates/by-grammar.js');

let grammar: Grammar | undefined;

export async function loadDateGrammar(): Promise<void> {
  grammar ??= await import('../../schema/dates/by-grammar.js');
}

export const readByGrammar: Grammar['readByGrammar'] = (...given) => {
  if (!grammar) throw new NotLoaded(loadDateGrammar());
  return grammar.readByGrammar(...given);
};
