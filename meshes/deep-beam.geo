// A deep beam of 1800 x 1000 on steel plates, with an opening of 300 x 250 in its left strut.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1800, 1000};
Rectangle(2) = {350, 350, 0, 300, 250};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Rectangle(4) = {50, -50, 0, 100, 50};
Rectangle(5) = {150, -50, 0, 100, 50};
Rectangle(6) = {1550, -50, 0, 100, 50};
Rectangle(7) = {1650, -50, 0, 100, 50};
Rectangle(8) = {750, 1000, 0, 300, 50};
BooleanFragments{Surface{3:8}; Delete;}{}
Mesh.MeshSizeMin = 50;
Mesh.MeshSizeMax = 50;
Mesh.Algorithm = 8;
Mesh.RecombineAll = 1;
Physical Surface("concrete") = {3};
Physical Surface("plates") = {4:8};
Physical Curve("load") = Curve In BoundingBox{749, 1049, -1, 1051, 1051, 1};
