/** Netlists on the library of toy-pdk.ts. */

export const twoInverters = `module chip (a, y);
  input a;
  output y;
  wire n;
  INV first (.A(a), .Y(n));
  INV second (.A(n), .Y(y));
endmodule`;

/** A block of one inverter, which can stand for each of those two. */
export const half =
  'module half (A, Y);\n  input A;\n  output Y;\n  INV only (.A(A), .Y(Y));\nendmodule';

export const divider = `module chip (clk, y);
  input clk;
  output y;
  wire n;
  wire unused;
  DFF state (.CK(clk), .D(n), .Q(y), .QN(unused));
  INV flip (.A(y), .Y(n));
endmodule`;
