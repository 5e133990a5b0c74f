import * as v from 'valibot';
import { type Query, type Row, type SqlValue, textAt } from '../../store/database';

export type Columns = Readonly<Record<string, SqlValue>>;

/** Each size of statement is prepared and kept, so there are few. */
const ROWS_PER_STATEMENT = [64, 16, 10, 4, 2, 1];

/** Inserts rows that have the same columns. With `key`, one that is there already gets the `changing` columns. */
export async function putRows(
  query: Query,
  table: string,
  rows: readonly Columns[],
  update?: { readonly key: string; readonly changing: readonly string[] },
): Promise<void> {
  const names = Object.keys(rows[0] ?? {});
  const places = `(${names.map(() => '?').join()})`;
  const changes = update?.changing.map((name) => `${name} = excluded.${name}`);
  const ending = changes ? `ON CONFLICT (${String(update?.key)}) DO UPDATE SET ${changes.join()}` : '';
  for (let at = 0; at < rows.length;) {
    const size = ROWS_PER_STATEMENT.find((fitting) => fitting <= rows.length - at) ?? 1;
    const some = rows.slice(at, (at += size));
    await query(
      `INSERT INTO ${table} (${names.join()}) VALUES ${some.map(() => places).join()} ${ending}`,
      ...some.flatMap((row) => names.map((name) => row[name] ?? null)),
    );
  }
}

export function numberAt(row: Row, column: string): number | null {
  return row[column] === null || row[column] === undefined ? null : Number(row[column]);
}

export function jsonAt<Schema extends v.GenericSchema>(
  schema: Schema,
  row: Row,
  column: string,
): v.InferOutput<Schema> {
  return v.parse(schema, JSON.parse(textAt(row, column) ?? 'null'));
}
