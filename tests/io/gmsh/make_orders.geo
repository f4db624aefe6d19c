// Writes every element type into the current folder; the test runs it.
Include "quadrant.geo";
Mesh.Binary = 1;
For serendipity In {0:1}
  For order In {1:10}
    Mesh.SecondOrderIncomplete = serendipity;
    Mesh 1; Mesh 2; SetOrder order;
    Save StrCat(GetEnv("PWD"), Sprintf("/order-%g-%g.msh", order, serendipity));
  EndFor
EndFor
