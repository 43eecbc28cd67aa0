import { useState } from 'preact/hooks';
import type { QueryNode } from '../../../../grammar/query-tree.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { intervalOf } from '../../../schema/values.js';
import { fold } from '../../../schema/words.js';
import type { Results } from '../../api.js';
import type { Bar, Histogram } from '../../counts-api.js';
import { FailureNotice } from '../parts/notices.js';
import { useSliding } from '../parts/slider.js';
import { Query } from '../query/query.js';
import { rangeTerms, shownRange, withRange } from '../query/ranges.js';
import { shownExactly } from '../query/shown-values.js';
import { withValueToggled } from '../query/terms.js';
import { fullLabelOf, useCatalog } from '../shell/catalog.js';
import { useAnswer } from '../shell/requests.js';
import { FacetChoice } from './facet-choice.js';
import { type FacetProps, FEW_VALUES } from './value-facet.js';

/** The first bar and the last, both included. */
type Span = readonly [number, number];

/** The bars that a term's range reaches into. Where it misses them all, the nearest. */
function spanOf(schema: Schema, { type }: Attribute, bars: readonly Bar[], asks: QueryNode): Span {
  const interval = (text: string | undefined) =>
    text === undefined ? undefined : intervalOf(schema, type === 'date' ? 'date' : 'real', text);
  const ends = asks.kind === 'range' ? [asks.low?.text, asks.high?.text] : 'text' in asks ? [asks.text, asks.text] : [];
  const [low, high] = [interval(ends[0])?.low ?? -Infinity, interval(ends[1])?.high ?? Infinity];
  const startOf = ({ from }: Bar) => interval(from)?.low ?? Number.NaN;
  const first = Math.max(
    0,
    bars.findLastIndex((bar) => startOf(bar) <= low),
  );
  // Bars of real numbers share their ends, so one that only starts at the range's end is not in it.
  const last = bars.findLastIndex((bar) => startOf(bar) < high || (type !== 'real' && startOf(bar) === high));
  return [first, Math.max(first, last)];
}

interface ChartProps {
  readonly label: string;
  readonly bars: readonly Bar[];
  readonly span: Span;
  readonly shown: (text: string) => string;
  readonly onSpan: (span: Span) => void;
}

/** A range is dragged across the bars, or set by two sliders under them, which the keys also move. */
function Chart({ label, bars, span, shown, onSpan }: ChartProps) {
  const [dragged, setDragged] = useState<Span>();
  // The sliders stand between the bars.
  const start = useSliding(
    span[0],
    (at) => onSpan([at, span[1]]),
    (at) => Math.min(at, span[1]),
  );
  const end = useSliding(
    span[1] + 1,
    (at) => onSpan([span[0], at - 1]),
    (at) => Math.max(at, span[0] + 1),
  );
  const ordered = ([a, b]: Span): Span => [Math.min(a, b), Math.max(a, b)];
  const [first, last] = dragged ? ordered(dragged) : [start.value, end.value - 1];
  const [from, to] = [shown(bars[first]?.from ?? ''), shown(bars[last]?.to ?? '')];
  const barAt = ({ currentTarget, clientX }: PointerEvent) => {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    return Math.max(0, Math.min(Math.floor(((clientX - left) / width) * bars.length), bars.length - 1));
  };
  const [left, right] = [bars[0]!, bars.at(-1)!];
  const tallest = Math.max(...bars.map(({ count }) => count));
  return (
    <div class="histogram">
      <div
        class="bars"
        role="img"
        aria-label={`Histogram of ${label}`}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDragged([barAt(event), barAt(event)]);
        }}
        onPointerMove={(event) => dragged && setDragged([dragged[0], barAt(event)])}
        onPointerUp={(event) => {
          if (dragged) onSpan(ordered([dragged[0], barAt(event)]));
          setDragged(undefined);
        }}
        onPointerCancel={() => setDragged(undefined)}
      >
        {bars.map(({ from, to, count }, at) => (
          <span
            key={from}
            class={at >= first && at <= last ? 'within' : undefined}
            title={`${from === to ? shown(from) : `${shown(from)} to ${shown(to)}`}: ${count.toLocaleString('en')}`}
            // By the square root, so that one crowded bar does not hide all the others.
            style={{ '--height': count > 0 ? `${Math.max(4, 100 * Math.sqrt(count / tallest))}%` : '0%' }}
          />
        ))}
      </div>
      <div class="ends">
        <input type="range" min={0} max={bars.length} aria-label={`${label} from`} aria-valuetext={from} {...start} />
        <input type="range" min={0} max={bars.length} aria-label={`${label} to`} aria-valuetext={to} {...end} />
      </div>
      <p class="count" aria-hidden="true">
        <span>{left.isWider ? `up to ${shown(left.to)}` : shown(left.from)}</span>
        {(first !== span[0] || last !== span[1]) && <b>{from === to ? from : `${from} to ${to}`}</b>}
        <span>{right.isWider ? `from ${shown(right.from)}` : shown(right.to)}</span>
      </p>
    </div>
  );
}

/** It counts the records of the query without its own range, so that the range can be widened again. */
export function RangeFacet({
  search,
  attribute,
  counted: { parameters, occasion },
  first: firstCounts,
}: FacetProps & { first: Results | undefined }) {
  const catalog = useCatalog();
  const schema = catalog.schemaOf(attribute);
  const q = withRange(new Query(String(parameters?.q ?? ''), catalog.schema), attribute).text;
  const url = catalog.api('/histogram', { ...parameters, q, attribute: attribute.path });
  const { answer, failure, loading } = useAnswer<Histogram>(url, occasion);
  const bars = answer?.bars ?? [];
  const own = rangeTerms(search.query, attribute);
  // A handful of values is quicker to click than to drag over, so those are listed too.
  const commonest = firstCounts?.facets[attribute.path] ?? [];
  const few = commonest.length <= FEW_VALUES && own.every(({ asks }) => asks.kind === 'whole') ? commonest : [];
  const isOf = (asks: QueryNode, value: string) => asks.kind === 'whole' && fold(asks.text) === fold(value);
  const unlisted = own.filter(({ asks }) => !few.some(({ value }) => isOf(asks, value)));
  if (bars.length < 2 && own.length === 0 && few.length === 0 && !failure) return null;

  const spans = own.map(({ asks }) => spanOf(schema, attribute, bars, asks));
  const first = Math.max(0, ...spans.map(([first]) => first));
  const last = Math.max(first, Math.min(bars.length - 1, ...spans.map(([, last]) => last)));
  const onSpan = ([from, to]: Span) => {
    const isAll = from === 0 && to === bars.length - 1;
    // The end that was not moved stays as it was typed, also if that is inside its bar.
    const typed = own.length === 1 && own[0]!.asks.kind === 'range' ? own[0]!.asks : undefined;
    const low = from === first && to !== last && typed?.low?.included ? typed.low.text : bars[from]!.from;
    const high = to === last && from !== first && typed?.high?.included ? typed.high.text : bars[to]!.to;
    search.go(search.asking(withRange(search.query, attribute, isAll ? undefined : [low, high])), own.length > 0);
  };
  const label = fullLabelOf(attribute);
  return (
    <section class="facet" aria-busy={loading}>
      <h3 class="eyebrow">{label}</h3>
      {bars.length > 1 && (
        <Chart
          {...{ label, bars, onSpan }}
          span={[first, last]}
          shown={(text) => shownExactly(schema, attribute, text)}
        />
      )}
      <ul>
        {few.map(({ value, count }) => (
          <li key={value}>
            <FacetChoice
              {...{ search, count }}
              query={withValueToggled(search.query, attribute, value)}
              label={catalog.shown(attribute, value)}
              isChosen={own.some(({ asks }) => isOf(asks, value))}
            />
          </li>
        ))}
        {unlisted.map(({ term, asks }, at) => (
          <li key={at}>
            <FacetChoice
              search={search}
              query={search.query.replace([term], '')}
              label={shownRange(schema, attribute, asks)!}
              isChosen
            />
          </li>
        ))}
      </ul>
      <FailureNotice failure={failure} />
    </section>
  );
}
