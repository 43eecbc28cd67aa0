import { createContext } from 'preact';
import { useContext } from 'preact/hooks';

/** About how far an unrelated picture is, under the query whose hits are shown. */
export const UnrelatedDistance = createContext(1);

/** A hit's distance, with a tip that says what is near and what is far. */
export function Distance({ value }: { value: number }) {
  const unrelated = Number(useContext(UnrelatedDistance).toPrecision(2));
  const places = Math.max(2, Math.min(8, 2 - Math.round(Math.log10(unrelated))));
  return (
    <span class="distance" title={`Distance: 0 for a perfect match, about ${unrelated} for an unrelated picture`}>
      {value.toFixed(places)}
    </span>
  );
}
