// A beam of 700 x 150 whose notch, 4 wide and 50 deep, lies 120 off mid-span.
coarse = 30; fine = 6;
x[] = {0, 50, 228, 228, 232, 232, 650, 700, 700, 360, 340, 270, 0};
y[] = {0, 0, 0, 50, 50, 0, 0, 0, 150, 150, 150, 150, 150};
size[] = {coarse, coarse, 2 * fine, fine, fine, 2 * fine, coarse, coarse, coarse, fine, fine, fine, coarse};
For n In {0:12}
  Point(n + 1) = {x[n], y[n], 0, size[n]};
EndFor
For n In {1:13}
  Line(n) = {n, n % 13 + 1};
EndFor
Curve Loop(1) = {1:13};
Plane Surface(1) = {1};
Recombine Surface{1};
Physical Surface("concrete") = {1};
Physical Curve("load") = {10};
