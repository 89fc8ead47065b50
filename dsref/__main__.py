from dsref.cli import main

main()
