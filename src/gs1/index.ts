export { faultInBarcode, faultOf, type Gs1Fault } from './check';
export {
  type Element,
  type ElementString,
  fixedLengthOf,
  GS,
  joinBracketed,
  joinRaw,
  needsSeparator,
  splitElements,
} from './elements';
export { type Identity, identityOf, sameElements, SPELT_OUT_GS } from './identity';
