// Two clients share one resource. When both ask, the one that was not served last wins.
module arbiter(input clk, input [1:0] request, output reg [1:0] grant = 0);
  reg last = 0;
  wire first_wins = request[0] && (!request[1] || last);
  wire second_wins = request[1] && !first_wins;
  always @(posedge clk) begin
    grant <= {second_wins, first_wins};
    if (|request) last <= second_wins;
  end
endmodule
