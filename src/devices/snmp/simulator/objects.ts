/** A small office laser printer, as tables of MIB objects. */

import type { Behaviour } from './switches';

export interface Table {
  /** The entry's OID below mib-2. */
  readonly entry: string;
  /** Each row's index, and its values by column. A `Buffer` or text is an octet string. */
  readonly rows: readonly (readonly [
    index: readonly number[],
    cells: Readonly<Record<number, number | string | Buffer>>,
  ])[];
}

/** Each fault's error bits, and its row in the alert table. */
export const FAULTS = new Map([
  ['paperOut', { bits: 0x40, severity: 3, group: 8, code: 808, text: 'Load paper in tray 1' }],
  ['paperJam', { bits: 0x04, severity: 3, group: 13, code: 8, text: 'Paper jam' }],
  ['coverOpen', { bits: 0x08, severity: 3, group: 6, code: 3, text: 'Front door open' }],
  ['tonerLow', { bits: 0x20, severity: 5, group: 11, code: 1104, text: 'Black toner low' }],
  ['tonerEmpty', { bits: 0x10, severity: 3, group: 11, code: 1101, text: 'Replace black toner' }],
  ['wasteFull', { bits: 0, severity: 3, group: 11, id: 2, code: 1109, text: 'Replace waste toner box' }],
]);

export const MODEL = 'Simulated laser printer';
export const ALERT_TABLE = '43.18.1.1';
/** The tables that tell whether it can print. */
export const STATUS_TABLES = ['25.3.2.1', '25.3.5.1', '43.6.1.1', '43.10.2.1', ALERT_TABLE];

export function tablesOf(faultName: string | undefined, lifeCount: number, behaviour: Behaviour): Table[] {
  const fault = FAULTS.get(faultName ?? '');
  const isDown = fault?.severity === 3;
  const first = (entry: string, cells: Table['rows'][number][1], index = [1, 1]): Table => ({
    entry,
    rows: [[index, cells]],
  });
  const status = (group: number): number => (fault?.group !== group ? 0 : isDown ? 19 : 8);
  const toner = faultName === 'tonerEmpty' ? 0 : faultName === 'tonerLow' ? 400 : 6200;
  const isOld = behaviour.oldAlerts && !isDown;
  const typed = (kind: number, type: number): Record<number, number> =>
    behaviour.untypedSupplies ? {} : { 4: kind, 5: type };
  const black = { 2: 1, ...typed(3, 21), 6: 'Black toner', 7: 7, 8: 10_000 };
  const tables: Table[] = [
    first(
      '2.2.1',
      { 2: 'eth0', 3: 6, 4: 1500, 5: 1e9, 6: Buffer.from('020000000001', 'hex'), 7: 1, 8: 1 },
      [1],
    ),
    first(
      '25.3.2.1',
      { 3: behaviour.genericModel ? 'Generic 28C-1' : MODEL, 5: isDown ? 5 : fault ? 3 : 2 },
      [1],
    ),
    first('25.3.5.1', { 1: isDown ? 1 : 3, 2: Buffer.from([isOld ? 0 : (fault?.bits ?? 0)]) }, [1]),
    first('43.5.1.1', { 1: 1, 2: 1, 8: 1, 10: 1, 11: 1, 12: 20, 13: 3, 17: 'SIM0000002' }, [1]),
    first('43.6.1.1', { 2: 'Front door', 3: faultName === 'coverOpen' ? 3 : 4 }),
    first('43.7.1.1', { 2: 'en', 3: 'US', 4: 106 }),
    first('43.8.2.1', {
      2: 3,
      3: 4,
      4: 297_000,
      5: 210_000,
      8: 8,
      9: 500,
      10: faultName === 'paperOut' ? 0 : -3,
      11: status(8),
      13: 'Tray 1',
    }),
    first('43.9.2.1', { 2: 4, 3: 8, 4: 250, 5: -3, 6: 0 }),
    first('43.10.2.1', { 2: 4, 3: 7, 4: lifeCount, 8: 3, 9: 600, 10: 600, 15: status(11) }),
    {
      entry: '43.11.1.1',
      rows: [
        [[1, 1], { ...black, 9: toner }],
        [
          [1, 2],
          {
            2: 1,
            ...typed(4, 4),
            6: 'Waste toner box',
            7: 19,
            8: 100,
            9: faultName === 'wasteFull' ? 0 : 85,
          },
        ],
        ...(behaviour.twinToner ? [[[1, 3], { ...black, 9: 0 }] as const] : []),
      ],
    },
    first('43.13.4.1', { 9: 5, 11: status(13) }),
    first('43.16.5.1', { 2: fault?.text ?? 'Ready' }),
    ...(fault
      ? [
          first(ALERT_TABLE, {
            2: isOld ? 4 : fault.severity,
            4: fault.group,
            5: fault.id ?? 1,
            7: fault.code,
            8: fault.text,
          }),
        ]
      : []),
  ];
  return tables.filter(({ entry }) => !behaviour.noStatus || !STATUS_TABLES.includes(entry));
}
