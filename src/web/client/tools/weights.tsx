import { Slider } from '../parts/slider.js';
import { useCatalog } from '../shell/catalog.js';
import { isWide } from '../shell/theme.js';

const LABELS = new Map([
  ['histogram', 'Colours'],
  ['middle', 'Central colours'],
  ['average', 'Overall colour'],
  ['layout', 'Layout'],
  ['texture', 'Texture'],
  ['edges', 'Lines'],
  ['shape', 'Shape'],
  ['neural', 'Subject'],
]);

/** It serves to find duplicates, and says nothing of likeness. */
const UNLISTED = 'fingerprint';

interface Props {
  /** Empty for the default blend. */
  readonly weights: ReadonlyMap<string, number>;
  readonly onChange: (weights: Map<string, number>) => void;
}

export function Weights({ weights, onChange }: Props) {
  const features = useCatalog().description.features.filter(({ name }) => name !== UNLISTED);
  const blend = new Map(features.filter(({ weight }) => weight > 0).map(({ name, weight }) => [name, weight]));
  const current = weights.size > 0 ? weights : blend;
  return (
    <details class="weights" open={isWide()}>
      <summary class="eyebrow">What counts</summary>
      {features
        .toSorted((a, b) => Number(b.weight > 0) - Number(a.weight > 0))
        .map(({ name }) => (
          <Slider
            key={name}
            label={LABELS.get(name) ?? name}
            value={Math.round(100 * (current.get(name) ?? 0))}
            shown={(value) => (value / 100).toFixed(2)}
            onChange={(value) => onChange(new Map(current).set(name, value / 100))}
          />
        ))}
      {weights.size > 0 && (
        <button type="button" class="link" onClick={() => onChange(new Map())}>
          Back to the usual blend
        </button>
      )}
    </details>
  );
}
