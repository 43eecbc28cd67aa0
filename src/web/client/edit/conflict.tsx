import { useLayoutEffect, useRef } from 'preact/hooks';
import { instancesOf, type TextValues } from '../../../records/values.js';
import type { Attribute } from '../../../schema/schema.js';
import { submitting } from '../parts/submitting.js';
import { Instances } from '../record/values.js';
import { labelOf } from '../shell/catalog.js';
import { differing } from './draft.js';

function Version({ attribute, values }: { attribute: Attribute; values: TextValues }) {
  if (instancesOf(values, attribute).length === 0) return <span class="muted">Nothing</span>;
  return <Instances attribute={attribute} values={values} />;
}

interface Props {
  readonly attributes: readonly Attribute[];
  /** The record as it was when the form was opened. */
  readonly base: TextValues;
  readonly theirs: TextValues;
  readonly mine: TextValues;
  /** Gets the attributes whose values are to be taken from theirs. */
  readonly onResolve: (taken: Attribute[]) => void;
}

/** Shows what someone else has changed. Where both changed one attribute, the user has to choose. */
export function Conflict({ attributes, base, theirs, mine, onResolve }: Props) {
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => form.current?.focus(), []);
  const changed = differing(attributes, base, theirs);
  const clashing = differing(differing(changed, base, mine), mine, theirs);
  const onSubmit = submitting((choices) =>
    onResolve(changed.filter(({ index }) => choices.get(`choice-${index}`) !== 'mine')),
  );
  const choice = (attribute: Attribute, whose: string, label: string, values: TextValues) => (
    <div>
      <label class="inline eyebrow">
        <input type="radio" name={`choice-${attribute.index}`} value={whose} required /> {label}
      </label>
      <Version attribute={attribute} values={values} />
    </div>
  );
  return (
    <form ref={form} class="conflict" tabIndex={-1} aria-labelledby="conflict" onSubmit={onSubmit}>
      <h2 id="conflict">This record was changed while you were editing</h2>
      <p>Nothing has been saved yet, and nothing that you typed is lost.</p>
      {changed.length === 0 && <p>Only its comments or the layout of its text changed. Those will be kept.</p>}
      {changed.map((attribute) => (
        <fieldset key={attribute.name}>
          <legend>{labelOf(attribute)}</legend>
          <div>
            <p class="eyebrow">Before</p>
            <Version attribute={attribute} values={base} />
          </div>
          {clashing.includes(attribute) ? (
            [choice(attribute, 'theirs', 'Keep theirs', theirs), choice(attribute, 'mine', 'Keep mine', mine)]
          ) : (
            <div>
              <p class="eyebrow">Now, and kept</p>
              <Version attribute={attribute} values={theirs} />
            </div>
          )}
        </fieldset>
      ))}
      <button type="submit" class="primary">
        Merge into my form
      </button>
    </form>
  );
}
