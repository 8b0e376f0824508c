// A multiplier that takes DIGIT bits of b in each cycle, and ignores the low DROP bits of a.
module multiplier #(
    parameter int DIGIT = 2,
    parameter int DROP  = 0
) (
    input  logic        clk,
    input  logic        rst_n,
    input  logic [ 7:0] a,
    input  logic [ 7:0] b,
    output logic        ready,
    output logic        valid,
    output logic [15:0] product
);
  localparam int STEPS = 8 / DIGIT;

  logic [2:0] step;
  logic [DIGIT-1:0] digit;

  assign ready = step == 3'(STEPS - 1);
  assign digit = DIGIT'(b >> (8 - DIGIT * (step + 1)));

  always_ff @(posedge clk) begin
    product <= (step == 0 ? '0 : product << DIGIT) + (16'(a >> DROP) * digit << DROP);
    valid   <= rst_n && ready;
    step    <= !rst_n || ready ? '0 : step + 1'b1;
  end
endmodule
