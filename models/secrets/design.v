// Two devices that handle a secret. With LEAK = 1, each has a flaw.

// An accumulator that shows its value only while no secret has gone into it.
module vault #(parameter LEAK = 0) (
  input clk, input clear, input mix, input [31:0] data, input [31:0] secret, output [31:0] out
);
  reg [31:0] sum = 0;
  reg tainted = 0;
  assign out = tainted ? 0 : sum;
  always @(posedge clk) begin
    if (mix && (LEAK || !clear)) sum <= sum ^ secret;
    else if (clear) sum <= 0;
    else sum <= sum + data;
    tainted <= !clear && (tainted || mix);
  end
endmodule

// A one-time pad. Its output depends on the secret, and the noise can explain any output.
module pad #(parameter LEAK = 0) (
  input clk, input [31:0] noise, input [31:0] secret, output reg [31:0] out = 0
);
  always @(posedge clk) out <= secret ^ (LEAK ? noise << 1 : noise);
endmodule
