import { element, type XmlElement } from '../../../xml';
import { padded } from './panel';
import { oneOf, operationOf, properties, type PxmlRequest } from './request';

export const TAG_TYPES = ['EPC Gen2 96', 'Alien Squiggle 96', 'Avery AD220 G2'];

const FLASH_MB = 64;
const INSTALLED = ['RFID', 'ODV', 'ENET', 'NET', 'CLOCK'];
const ABSENT = ['XNET', 'WENET', 'WXNET', 'CTHI', 'GPIO'];

function describePrinter(flashUsed: number): XmlElement {
  const available = padded(Math.max(0, FLASH_MB * 1024 * 1024 - flashUsed), 8);
  return element('printer', {}, [
    ...properties({
      model: 'T8304',
      manufacturer: 'Printronix',
      version: 'simulated',
      partNumber: ' ',
      serialNumber: '00420001',
      hres: '0300',
      vres: '0300',
      ramSizeMB: '0512',
      flashSizeMB: padded(FLASH_MB, 4),
      flashAvailableB: available,
      flashUnAvailableB: 0,
      emcSizeMB: '0000',
      emcAvailableB: 0,
      emcUnavailableB: 0,
      displayLines: 2,
    }),
    ...INSTALLED.map((name) => element('option', { name, state: 'present' })),
    ...ABSENT.map((name) => element('option', { name, state: 'absent' })),
  ]);
}

export function handleInfo(request: PxmlRequest, flashUsed: number, pxmlVersion: string): XmlElement[] {
  const type = oneOf(operationOf(request, 'get').attribute('type'), ['printer', 'server', 'rfidTagOption']);
  const answers = {
    printer: () => describePrinter(flashUsed),
    server: () => element('server', { pxmlVersion }),
    rfidTagOption: () =>
      element(
        'rfidTagOption',
        {},
        TAG_TYPES.map((name) => element('option', { name, class: 'Gen 2' })),
      ),
  };
  return [element('info', {}, [answers[type]()])];
}
