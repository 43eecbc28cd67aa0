import type { Attribute } from '../../../schema/schema.js';
import { fullLabelOf } from '../shell/catalog.js';

interface Props {
  readonly legend: string;
  readonly among: readonly Attribute[];
  readonly chosen: readonly Attribute[];
  readonly onChange: (paths: string[]) => void;
}

export function AttributeChooser({ legend, among, chosen, onChange }: Props) {
  const toggle = (attribute: Attribute) => {
    const next = chosen.includes(attribute) ? chosen.filter((other) => other !== attribute) : [...chosen, attribute];
    onChange(next.map(({ path }) => path));
  };
  return (
    <fieldset>
      <legend class="eyebrow">{legend}</legend>
      {among.map((attribute) => (
        <label key={attribute.path} class="item">
          <input type="checkbox" checked={chosen.includes(attribute)} onChange={() => toggle(attribute)} />
          {fullLabelOf(attribute)}
        </label>
      ))}
    </fieldset>
  );
}
