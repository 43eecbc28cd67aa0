import { useLayoutEffect, useRef } from 'preact/hooks';
import { align } from '../../../records/align.js';
import type { ApiLink } from '../../api.js';
import type { Choice, FormConflict, NamedValue } from '../../editing-api.js';
import { labelAt, titleAmong } from '../history/wording.js';
import { submitting } from '../parts/submitting.js';
import { useCatalog } from '../shell/catalog.js';

const wordsIn = (text: string) => text.match(/[\p{L}\p{M}\p{N}]+|\s+|./gsu) ?? [];

/** The text, with the words marked that the other lacks. */
function Marked({ text, other }: { text: string; other: string }) {
  const runs: { text: string; differs: boolean }[] = [];
  for (const [own, its] of align(wordsIn(text), wordsIn(other), (a, b) => a === b)) {
    if (own === undefined) continue;
    if (runs.at(-1)?.differs === (own !== its)) runs.at(-1)!.text += own;
    else runs.push({ text: own, differs: own !== its });
  }
  return runs.map(({ text, differs }, at) => (differs ? <mark key={at}>{text}</mark> : text));
}

interface Props {
  readonly conflicts: readonly FormConflict[];
  readonly links: readonly ApiLink[] | undefined;
  readonly busy: boolean;
  readonly onChoose: (choices: Record<string, Choice>) => void;
}

/** Asks, for each value that both have changed, whose stands. All else is merged without a question. */
export function Conflicts({ conflicts, links, busy, onChoose }: Props) {
  const catalog = useCatalog();
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.focus(), [conflicts]);
  const shown = ({ attribute, text }: NamedValue) => titleAmong(links, attribute, text);
  const version = ({ attribute }: FormConflict, values: readonly NamedValue[], others?: readonly NamedValue[]) => {
    if (values.length === 0) return <p class="muted">{others ? 'Removed' : 'Nothing'}</p>;
    const otherFor = (value: NamedValue) => {
      const alike = others!.filter((one) => one.attribute === value.attribute);
      return alike.find(({ text }) => text === value.text) ?? alike[0];
    };
    return (
      <ul>
        {values.map((value, at) => (
          <li key={at} dir="auto">
            {value.attribute !== attribute && <span class="muted">{labelAt(catalog, value.attribute)}: </span>}
            {others ? (
              <Marked text={shown(value)} other={otherFor(value) ? shown(otherFor(value)!) : ''} />
            ) : (
              shown(value)
            )}
          </li>
        ))}
      </ul>
    );
  };
  const choice = (conflict: FormConflict, whose: Choice, others: readonly NamedValue[]) => (
    <div>
      <label class="inline eyebrow">
        <input type="radio" name={conflict.key} value={whose} required /> Keep {whose}
      </label>
      {version(conflict, conflict[whose], others)}
    </div>
  );
  const onSubmit = submitting((chosen) =>
    onChoose(Object.fromEntries(conflicts.map(({ key }) => [key, chosen.get(key) as Choice]))),
  );
  return (
    <form ref={form} class="conflict" tabIndex={-1} aria-labelledby="conflict" onSubmit={onSubmit}>
      <h2 id="conflict">Someone else has changed the same {conflicts.length === 1 ? 'value' : 'values'}</h2>
      <p>Nothing has been saved yet. All your other changes, and all of theirs, will be kept.</p>
      {conflicts.map((conflict) => (
        <fieldset key={conflict.key}>
          <legend>
            {labelAt(catalog, conflict.attribute)}
            {conflict.within.length > 0 && ` (${conflict.within.map(shown).join(', ')})`}
          </legend>
          <div>
            <p class="eyebrow">Before</p>
            {version(conflict, conflict.before)}
          </div>
          {choice(conflict, 'theirs', conflict.mine.length > 0 ? conflict.mine : conflict.before)}
          {choice(conflict, 'mine', conflict.theirs.length > 0 ? conflict.theirs : conflict.before)}
        </fieldset>
      ))}
      <button type="submit" class="primary" aria-disabled={busy}>
        Save with these choices
      </button>
    </form>
  );
}
