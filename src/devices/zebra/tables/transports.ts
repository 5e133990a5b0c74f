import * as v from 'valibot';
import { choice } from '../../../actions/fields';

export const ZEBRA_PORTS = { tcp: 9100, tls: 9143 } as const;
export type ZebraTransport = keyof typeof ZEBRA_PORTS;

export const transportField = v.optional(choice(['tcp', 'tls']), 'tcp');
