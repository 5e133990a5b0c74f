import eposPrinter from './epos/epos-printer';
import pxmlPrinter from './pxml/pxml-printer';
import codeReader from './reader/code-reader';
import reapiDevice from './reapi/reapi-device';
import snmpPrinter from './snmp/snmp-printer';
import zebraPrinter from './zebra/zebra-printer';

export const DEVICE_NODES = [pxmlPrinter, reapiDevice, eposPrinter, snmpPrinter, zebraPrinter, codeReader];

export const DEVICE_TYPES = DEVICE_NODES.map(({ description }) => description.type);
