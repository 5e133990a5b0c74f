import { element, type XmlElement } from '../../../xml';
import { oneOf, operationOf, properties, type PxmlRequest, SUCCESS } from './request';

const NO_TAGS = { TagWriteCount: 0, TagFailedCount: 0, TagVoidedCount: 0, TagReadCount: 0 };
const NO_CODES = { formsGood: 0, formsBad: 0, codesReported: 0, codesAveBWD: 0, codesLastBWD: 0 };

export class Statistics {
  readonly rfid = { ...NO_TAGS };
  readonly odv = { ...NO_CODES };

  handle(request: PxmlRequest): XmlElement[] {
    const operation = operationOf(request, 'get', 'clear');
    const type = oneOf(operation.attribute('type'), ['rfid', 'odv']);
    if (operation.name === 'get') {
      return [element('statistics', {}, [element(type.toUpperCase(), {}, properties(this[type]))])];
    }
    request.authorise();
    Object.assign(this[type], type === 'rfid' ? NO_TAGS : NO_CODES);
    return SUCCESS;
  }
}
