module example {
    requires requite;
}
