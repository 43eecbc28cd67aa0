import type { Attribute, Schema } from '../../../schema/schema.js';
import { fold } from '../../../schema/words.js';

/** recutils allows only ASCII letters, digits and `_` in a name. Other letters are spelt by their code. */
export function recName(name: string): string {
  const ascii = name.replace(/\W/gu, (character) => {
    const folded = fold(character);
    if (/^\w*$/.test(folded)) return character === character.toLowerCase() ? folded : folded.toUpperCase();
    return `u${character.codePointAt(0)!.toString(16)}`;
  });
  return /^[a-z]/i.test(ascii) ? ascii : `r${ascii}`;
}

/** The field of each attribute, by `Attribute.index`, such as `Contributor_Name`. Of two spelt alike, one is numbered. */
export function fieldNames(schema: Schema): string[] {
  const names: string[] = [];
  const taken = new Set<string>();
  // Groups choose first, and then the names that need no respelling.
  const turnOf = ({ name, type }: Attribute) => (type === 'group' ? 0 : 2) + (recName(name) === name ? 0 : 1);
  const nameAll = (attributes: readonly Attribute[], prefix: string) => {
    for (const attribute of attributes.toSorted((a, b) => turnOf(a) - turnOf(b))) {
      const wanted = prefix + recName(attribute.name.replaceAll('.', '_'));
      let name = wanted;
      for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
      taken.add(name);
      names[attribute.index] = name;
      nameAll(attribute.children, `${name}_`);
    }
  };
  nameAll(schema.attributes, '');
  return names;
}
