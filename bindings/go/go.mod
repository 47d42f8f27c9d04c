module requite

go 1.24
