import type { NodeOfKind } from '../../../grammar/query-tree.js';
import { likenessTo, type Measure } from '../../pictures/measure.js';
import { scanNeighbors } from '../../pictures/neighbors/look-up-neighbors.js';
import { imageAttributes, pictureAttributes } from '../../pictures/record-pictures.js';
import { type Attribute, leavesOf } from '../../schema/schema.js';
import type { QueryContext } from '../context.js';
import type { PictureTerm } from '../picture-term.js';
import { Arguments, nameOfTerm } from './arguments.js';
import { type Likeness, readLike } from './like.js';

/** Checks a picture term, and analyses its example. The relation's pictures wait for `measure`. */
export async function compilePictureTerm(
  node: NodeOfKind<'picture'>,
  scope: readonly Attribute[] | undefined,
  context: QueryContext,
): Promise<PictureTerm> {
  const { snapshot } = context;
  const attributes = searchedAttributes(node, scope, context);
  const index = await context.pictures();
  const args = new Arguments(node, context);
  const bounds = args.bounds();
  if (node.verb === 'contains') {
    const { compileContains } = await import('./contains.js');
    return { ...bounds, ...(await compileContains(args, index, attributes, bounds.within)) };
  }
  if (node.verb === 'shows') {
    const { compileShows } = await import('./shows.js');
    return { ...bounds, ...(await compileShows(args, index, attributes)) };
  }
  const termOf = (measures: readonly Measure[], like?: Likeness): PictureTerm => ({
    ...bounds,
    ...(like?.slot !== undefined && { example: like.slot }),
    locate: (records) => index.locate({ snapshot, attributes, records }, measures),
    measure: (records, nearest, read) => {
      const searched = { snapshot, attributes, records };
      return index.measure(searched, measures, read, (selections) => {
        if (!nearest) return undefined;
        const question = like?.key ? { example: like.key, blend: like.blend, measures, nearest } : undefined;
        const listed = question && scanNeighbors(index, snapshot.slotCount, selections, question);
        return listed ?? index.nearest(searched, selections, measures, nearest);
      });
    },
  });
  if (node.verb !== 'like') {
    const { readColor, readDraw } = await import('./probes.js');
    const probe = await (node.verb === 'color' ? readColor(args) : readDraw(args));
    return termOf([{ ...probe, weight: 1 }]);
  }
  const like = await readLike(args, index, attributes);
  return termOf(
    [...like.blend].map(([feature, weight], at) => likenessTo(like.vectors[at]!, feature, weight)),
    like,
  );
}

/** Regions are searched only where nothing else is meant. */
function searchedAttributes(
  node: NodeOfKind<'picture'>,
  scope: readonly Attribute[] | undefined,
  context: QueryContext,
): Attribute[] {
  const { schema } = context.snapshot;
  const named = scope?.flatMap(leavesOf) ?? imageAttributes(schema);
  for (const type of ['image', 'region']) {
    const searched = named.filter((attribute) => attribute.type === type);
    if (searched.length > 0) return searched;
  }
  const others = pictureAttributes(schema).map(({ path }) => path);
  if (!scope || others.length === 0) {
    return context.fail(node, `${nameOfTerm(node)} needs pictures. Give an attribute "type image" in the Schema.`);
  }
  return context.fail(
    node,
    `${nameOfTerm(node)} searches pictures, which are in ${others.join(', ')}, not in ${scope[0]?.path}.`,
  );
}
