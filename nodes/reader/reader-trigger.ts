import { isPlainObject } from '../../src/actions/check';
import { ReaderClient, readerTrigger } from '../../src/devices/reader';
import { commandNode } from '../common/command-node';
import { READER_FAMILY } from './family';

export = commandNode({
  ...READER_FAMILY,
  type: 'reader-trigger',
  actions: readerTrigger,
  targetOf: (device) => device.clientOf(ReaderClient),
  namesDeviceIn: 'reader',
  describeResult: (result) => (isPlainObject(result) && result.noRead === true ? 'no read' : 'read'),
});
