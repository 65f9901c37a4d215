// An L-shaped panel, 500 x 500 with legs of 250, finer where the crack runs.
coarse = 40; fine = 10;
Point(1) = {0, 0, 0, coarse};
Point(2) = {250, 0, 0, coarse};
Point(3) = {250, 250, 0, fine};
Point(4) = {440, 250, 0, coarse};
Point(5) = {500, 250, 0, coarse};
Point(6) = {500, 500, 0, coarse};
Point(7) = {0, 500, 0, coarse};
Point(8) = {0, 290, 0, fine};
For n In {1:8}
  Line(n) = {n, n % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Recombine Surface{1};
Physical Surface("concrete") = {1};
Physical Curve("base") = {1};
Physical Curve("load") = {4};
