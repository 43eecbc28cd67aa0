import type { Mapping } from '../../records/migration/mapping.js';
import type { Attribute } from '../../schema/schema.js';

/** The options that change no record, by the word that the Schema has for each. */
const OPTIONS = {
  verbosename: 'verboseName',
  alias: 'aliases',
  format: 'format',
  defaultvalue: 'defaultValues',
  separators: 'separators',
  exclude: 'excluded',
  required: 'required',
  unique: 'unique',
  choices: 'choices',
  features: 'features',
  role: 'role',
} as const;

function differences(mapping: Mapping, attribute: Attribute, target: Attribute): string[] {
  const stays = attribute.parent
    ? target.parent && mapping.targetOf(attribute.parent) === target.parent
    : !target.parent;
  const options = Object.entries(OPTIONS)
    .filter(([, key]) => JSON.stringify(attribute[key]) !== JSON.stringify(target[key]))
    .map(([word]) => word);
  return [
    !stays && `move ${attribute.path} to ${target.path}`,
    stays && attribute.name !== target.name && `rename ${attribute.path} to ${target.path}`,
    attribute.type !== target.type && `change ${target.path} from ${attribute.type} to ${target.type}`,
    target.link &&
      JSON.stringify(attribute.link) !== JSON.stringify(target.link) &&
      `link ${target.path} to "${target.link.relation}" by ${target.link.key}`,
    !attribute.private !== !target.private && `make ${target.path} ${target.private ? 'private' : 'public'}`,
    attribute.repeats !== target.repeats &&
      (target.repeats ? `let ${target.path} repeat` : `stop ${target.path} repeating`),
    options.length > 0 && `change the options of ${target.path} (${options.join(', ')})`,
  ].filter((line) => typeof line === 'string');
}

/** How two Schemas differ, a line each. `amountOf` says how much the records keep of an old attribute. */
export function describeDifferences(
  mapping: Mapping,
  amountOf: (attribute: Attribute) => string | undefined,
): string[] {
  const { before, after } = mapping;
  const lines: string[] = [];
  const targets = new Set<Attribute>();
  const latestIn = new Map<Attribute | undefined, number>();
  let isReordered = false;
  for (const attribute of before.all) {
    const target = mapping.targetOf(attribute);
    if (!target) {
      lines.push(`remove ${attribute.path}`);
      continue;
    }
    targets.add(target);
    isReordered ||= (latestIn.get(target.parent) ?? -1) > target.index;
    latestIn.set(target.parent, target.index);
    const amount = amountOf(attribute);
    lines.push(...differences(mapping, attribute, target).map((line) => (amount ? `${line}: ${amount}` : line)));
  }
  lines.push(...after.all.filter((attribute) => !targets.has(attribute)).map(({ path }) => `add ${path}`));
  if (isReordered) lines.push('reorder the attributes');
  const [was, is] = [before.definition, after.definition];
  if (was.dateOrder !== is.dateOrder) lines.push(`change DateOrder from ${was.dateOrder} to ${is.dateOrder}`);
  if (was.yearsFrom !== is.yearsFrom)
    lines.push(is.yearsFrom ? `set YearsFrom to ${is.yearsFrom}` : 'remove YearsFrom');
  if (was.dateFormat !== is.dateFormat) lines.push('change DateFormat');
  if (was.language !== is.language) lines.push(is.language ? `set Language to ${is.language}` : 'remove Language');
  if (was.history !== is.history) lines.push(`set History to ${is.history ?? 'on'}`);
  if (was.stabilize !== is.stabilize) lines.push(is.stabilize ? 'set Stabilize to always' : 'remove Stabilize');
  if (was.public !== is.public) lines.push(is.public ? `set Public to ${is.public}` : 'remove Public');
  return lines;
}
