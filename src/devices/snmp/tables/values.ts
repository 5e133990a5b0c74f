/** An object's value: a number of any numeric type, bytes, or an OID as text. */
export type SnmpValue = number | Buffer | string;

/** Values by OID, in the order in which the agent gave them. */
export type SnmpValues = Map<string, SnmpValue>;

export interface Binding {
  readonly oid: string;
  /** Absent for one that holds nothing usable. */
  readonly value?: SnmpValue;
}

export const MIB_2 = '1.3.6.1.2.1';
