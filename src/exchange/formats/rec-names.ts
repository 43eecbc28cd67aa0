import type { Attribute } from '../../schema/schema.js';
import { fold } from '../../schema/words.js';

/** recutils allows only ASCII letters, digits and `_` in a name. Other letters are spelt by their code. */
export function recName(name: string): string {
  const ascii = name.replace(/\W/gu, (character) => {
    const folded = fold(character);
    if (/^\w*$/.test(folded)) return character === character.toLowerCase() ? folded : folded.toUpperCase();
    return `u${character.codePointAt(0)!.toString(16)}`;
  });
  return /^[a-z]/i.test(ascii) ? ascii : `r${ascii}`;
}

/** Such as `Contributor_Name`. */
export function fieldName({ name, parent }: Attribute): string {
  return parent ? `${fieldName(parent)}_${recName(name)}` : recName(name);
}
