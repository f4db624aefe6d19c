// A quarter disc of radius 2: triangles inside radius 1, and clockwise quadrilaterals outside it.
Point(1) = {0, 0, 3}; Point(2) = {1, 0, 3}; Point(3) = {2, 0, 3}; Point(4) = {0, 2, 3}; Point(5) = {0, 1, 3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 1, 4}; Line(4) = {4, 5}; Line(5) = {5, 1}; Circle(6) = {2, 1, 5};
Curve Loop(1) = {1, 6, 5}; Plane Surface(1) = {1};
Curve Loop(2) = {6, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{1, 2, 4, 5} = 2; Transfinite Curve{3, 6} = 3;
Transfinite Surface{1} = {1, 2, 5}; Transfinite Surface{2}; Recombine Surface{2};
Physical Point("origin", 1) = {1};
Physical Curve("outline", 1) = {1:5};
Physical Curve("outer rim", 2) = {-3};
Physical Curve(7) = {6};
Physical Surface("all", 1) = {1, 2};
Physical Surface("core", 2) = {1};
