// After `start`, `busy` lasts for `length` steps, or for 9 if that is less.
// With BUG, a length of 12 gets through, and so does a new start while it is busy.
module countdown #(parameter BUG = 0) (
  input clk, input start, input [3:0] length, output busy
);
  reg [3:0] left = 0;
  assign busy = left != 0;
  always @(posedge clk)
    if (start && (!busy || BUG)) begin
      left <= length > 9 && !(BUG && length == 12) ? 9 : length;
    end else if (busy) left <= left - 1;

  always @* in_range: assert(left <= 9);
  always @* if (busy) ends: assert property (s_eventually !busy);
endmodule

module top #(parameter BUG = 0) (input clk, input start, input [3:0] length, output busy);
  countdown #(BUG) timer(.*);
endmodule
