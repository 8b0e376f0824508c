import { adder } from './adder.ts';
import { lmul } from './lmul.ts';
import { multiplier } from './multiplier.ts';

export const units = { lmul, multiplier, adder };
