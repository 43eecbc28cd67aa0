import { Slider } from '../parts/slider.js';
import { useCatalog } from '../shell/catalog.js';
import { isWide } from '../shell/theme.js';
import { isOwner, lacksModel } from './models.js';

const LABELS = new Map([
  ['histogram', 'Colours'],
  ['middle', 'Central colours'],
  ['average', 'Overall colour'],
  ['layout', 'Layout'],
  ['texture', 'Texture'],
  ['edges', 'Lines'],
  ['shape', 'Shape'],
  ['neural', 'Subject'],
  ['meaning', 'Meaning'],
]);

/** It serves to find duplicates, and says nothing of likeness. */
const UNLISTED = 'fingerprint';

interface Props {
  /** Empty for the default blend. */
  readonly weights: ReadonlyMap<string, number>;
  readonly onChange: (weights: Map<string, number>) => void;
}

const installCommand = (name: string) => `qdb model install${name === 'neural' ? '' : ` --feature ${name}`}`;

export function Weights({ weights, onChange }: Props) {
  const catalog = useCatalog();
  const listed = catalog.description.features.filter(({ name }) => name !== UNLISTED);
  const missing = listed.filter(({ name }) => lacksModel(catalog, name) && !weights.get(name));
  const features = listed.filter((feature) => !missing.includes(feature));
  const blend = new Map(features.filter(({ weight }) => weight > 0).map(({ name, weight }) => [name, weight]));
  const current = weights.size > 0 ? weights : blend;
  const counting = [...current].filter(([, weight]) => weight > 0).map(([name]) => name);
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
            // With no weight at all, the term would fall back on the usual blend.
            least={counting.join() === name ? 1 : 0}
            shown={(value) => (value / 100).toFixed(2)}
            onChange={(value) => onChange(new Map(current).set(name, value / 100))}
          />
        ))}
      {counting.length === 1 && current.get(counting[0]!)! <= 0.01 && <p class="hint">At least one has to count.</p>}
      {weights.size > 0 && (
        <button type="button" class="link" onClick={() => onChange(new Map())}>
          Back to the usual blend
        </button>
      )}
      {isOwner(catalog) &&
        missing.map(({ name }) => (
          <p key={name} class="hint">
            A slider for “{LABELS.get(name) ?? name}” needs a model, which <code>{installCommand(name)}</code> sets up
            on the server.
          </p>
        ))}
    </details>
  );
}
