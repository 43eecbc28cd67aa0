import type { Node } from 'jsonc-parser';

export type Member = readonly [key: string, value: Node];

/** The records that one JSON object holds, and how to tell the user so. */
export interface Unpacked {
  readonly records: readonly (readonly Member[])[];
  readonly how: string;
}

export function membersOf(object: Node): Member[] {
  return object.children!.map(({ children }) => [(children![0]!.value as string).trim(), children![1]!]);
}

const itemsOf = (node: Node | undefined) => (node?.type === 'array' ? node.children : undefined);
const memberOf = (node: Node | undefined, key: string) =>
  node?.type === 'object' ? membersOf(node).find(([own]) => own === key)?.[1] : undefined;

/** `{"columns": ["title"], "data": [["Quay"]]}`. Socrata's open-data sites have the columns in `meta.view`. */
function rowsUnderColumns(root: Node): Unpacked | undefined {
  const columns = itemsOf(memberOf(memberOf(memberOf(root, 'meta'), 'view') ?? root, 'columns'));
  const names = columns?.map((column) => (memberOf(column, 'name') ?? column).value);
  const rows = itemsOf(memberOf(root, 'data') ?? memberOf(root, 'rows'))?.map(itemsOf);
  if (!names?.every((name) => typeof name === 'string') || !rows?.length) return undefined;
  if (!rows.every((row) => row?.length === names.length)) return undefined;
  return {
    records: rows.map((row) => row!.map((cell, at) => [names[at]!.trim(), cell])),
    how: 'The records are the rows under its "columns", and the rest was left out.',
  };
}

/** `{"title": ["Quay", "Dusk"], …}`, or as pandas writes it, `{"title": {"0": "Quay", "1": "Dusk"}, …}`. */
function byColumn(root: Node): Unpacked | undefined {
  const cellsOf = (node: Node) => {
    const members = node.type === 'object' ? membersOf(node) : [];
    const isNumbered = members.every(([key], at) => key === String(at));
    return itemsOf(node) ?? (isNumbered ? members.map(([, cell]) => cell) : []);
  };
  const columns = membersOf(root).map(([name, node]) => ({ name, cells: cellsOf(node) }));
  const height = columns[0]?.cells.length ?? 0;
  const isColumn = (cells: Node[]) => cells.length === height && cells.every(({ type }) => type !== 'object');
  if (columns.length < 2 || height < 2 || !columns.every(({ cells }) => isColumn(cells))) return undefined;
  return {
    records: Array.from({ length: height }, (_, row) => columns.map(({ name, cells }) => [name, cells[row]!])),
    how: 'Each member is a column.',
  };
}

/** `{"a1": {…}, "a2": {…}}`: objects with the same keys. */
function byKey(root: Node): Unpacked | undefined {
  const members = membersOf(root);
  const firstKey = (node: Node) => (node.type === 'object' ? node.children![0]?.children?.[0]?.value : undefined);
  const shared = members[0] && firstKey(members[0][1]);
  if (members.length < 2 || !shared || !members.every(([, node]) => firstKey(node) === shared)) return undefined;
  return {
    records: members.map(([, node], at) => [['Key', root.children![at]!.children![0]!], ...membersOf(node)]),
    how: 'Each member is a record, with its name in Key.',
  };
}

/** Undefined where the object is just one record. */
export function unpacked(root: Node): Unpacked | undefined {
  return rowsUnderColumns(root) ?? byColumn(root) ?? byKey(root);
}
