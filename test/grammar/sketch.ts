import { scanQuery } from '../../grammar/query.js';
import { parseTokens } from '../../grammar/query-parser.js';

const NAMES =
  'title year width sold image part back subject state color url 題名 größe contributor name role contributor.name';

export const scan = (text: string) => scanQuery(text, (name) => NAMES.split(' ').includes(name.toLowerCase()));

/** Always by Chevrotain, also where `parseQuery` would take its short cut. */
export function parse(text: string) {
  const tokens = scan(text);
  return tokens.length > 0 ? parseTokens(tokens) : { kind: 'all', start: 0, end: text.length };
}

/** A tree in one line. Text stands in ‹›, so that it cannot be taken for syntax. */
export function sketch(node): string {
  switch (node.kind) {
    case 'all':
      return 'all';
    case 'record':
      return `record ${node.id}`;
    case 'text':
      return `‹${node.text}›`;
    case 'prefix':
    case 'near':
    case 'whole':
      return `${node.kind}‹${node.text}›`;
    case 'regex':
      return `regex‹${node.pattern}›`;
    case 'range':
      return `${node.low?.included ? '[' : ']'}${node.low?.text ?? ''}; ${node.high?.text ?? ''}${node.high?.included ? ']' : '['}`;
    case 'scoped':
      return `${node.attribute.text}:${sketch(node.query)}`;
    case 'instance':
      return `${node.attribute.text}{${sketch(node.query)}}`;
    case 'has':
      return `has ${node.attribute.text}`;
    case 'not':
      return `not(${sketch(node.query)})`;
    case 'then':
      return `${node.only ? 'thenOnly' : 'then'}(${sketch(node.first)} ${sketch(node.second)})`;
    case 'picture':
      return `${node.verb}(${node.arguments.map(sketchArgument).join(' | ')})`;
    default:
      return `${node.kind}(${node.queries.map(sketch).join(' ')})`;
  }
}

function sketchArgument({ name, value, quoted, percent }) {
  return `${name ? `${name} is ` : ''}${quoted ? `‹${value}›` : value}${percent === undefined ? '' : ` at ${percent}`}`;
}
